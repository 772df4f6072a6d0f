"""What a caller asks of one solve."""

from dataclasses import dataclass, field

from lpx.core.basis import Basis


@dataclass(frozen=True)
class Policy:
    """How far the driver goes with each recovery before it turns to the next."""

    # The working precisions on the normal equations, in bits and in rising order: doubles, and then
    # double-double.
    precisions: tuple[int, ...] = (53, 106)
    # Rounds of LP iterative refinement after one run, however dear the basis engine is. Tiers of
    # sizes in b and in c can take as many rounds as their product.
    most_rounds: int = 100
    # Violations that shrink but stay in the same constraints are rounding errors, which no
    # refinement removes. So many rounds may repeat them, and so many may gain nothing.
    most_repeats: int = 3
    # Up to so many operations on long floats, a few seconds' worth, the basis engine is cheap. It
    # then runs in place of the recoveries that only may succeed.
    cheap_engine_operations: float = 5e7
    # Runs of the basis engine. A second has another prime, and a whole tableau in any case.
    most_engine_runs: int = 2


@dataclass(frozen=True)
class Options:
    strategy: str
    textbook: bool = False
    vertex: bool = False
    presolve: bool = True
    policy: Policy = field(default_factory=Policy)
    # A basis that is nearly optimal. Pivots in doubles are tried from it, before any strategy.
    start: Basis | None = None
