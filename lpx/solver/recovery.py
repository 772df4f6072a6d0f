"""What to try after an interior point run that did not end in a proof: the table of recoveries.

Each recovery reads the history, and returns a proof, the next thing to do, or None if it does not
apply. The driver takes the first that applies, so each may assume that those before it did not.

The basis engine solves any LP, at several times the cost of a run in doubles. The recoveries before
it are those that may be cheaper, and most are skipped where the engine is cheap anyway.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.attempt import Attempt, Outcome
from lpx.solver.history import History
from lpx.solver.linalg.arithmetic import Arithmetic
from lpx.solver.linalg.number_types import DOUBLE_BITS
from lpx.solver.refinement.dependent_rows import contradiction

# A path with few bends has at most this many late iterations, per 53 bits of precision.
_STRAIGHT_ITERATIONS = 35
# A crossover may take this many pivots for each, which is a few times the cost of the run.
_PIVOTS_PER_ITERATION = 300


class Task(Enum):
    """Work for the driver other than a new run on the normal equations."""

    PHASE_1 = auto()
    RESUME = auto()
    BASIS_ENGINE = auto()
    SIMPLEX = auto()


@dataclass(frozen=True)
class Crossover:
    """A try of the simplex method from near an optimum, with at most so many pivots."""

    near: Vector
    most_pivots: int


Next = Attempt | Crossover | Task | Solution
Recovery = Callable[[History], Next | None]


def refute_equations(history: History) -> Solution | None:
    """Prove that the equations contradict each other, if the first run's exact point misses one."""
    last = history.last
    if history.runs > 1 or history.assumes_optimum or last.point is None:
        return None
    if np.isneginf(last.point.log2_residuals).all():
        return None
    y = contradiction(last.attempt.lp)
    return None if y is None else Solution("infeasible", dual=y)


def cross_over(history: History) -> Crossover | None:
    """Pivot from the iterate of a converged run whose path kept bending near its end.

    Such a path passes a vertex or two in each iteration, and goes on so at any precision. A pivot
    passes one for far less.
    """
    last = history.last
    if history.has_crossed_over or history.engine_cost.keeps_tableau:
        return None
    straight = _STRAIGHT_ITERATIONS * last.attempt.arithmetic.bits // DOUBLE_BITS
    if not last.has_converged or last.late_iterations <= straight:
        return None
    columns = last.attempt.lp.form.matrix.columns
    return Crossover(last.near_x, min(columns, _PIVOTS_PER_ITERATION * last.late_iterations))


def refine_exact_point(history: History) -> Attempt | None:
    """LP iterative refinement: solve for a correction to the exact point, violations magnified.

    The dual is magnified first, unless the same conditions have been violated before.
    """
    last = history.last
    if last.point is None or not history.series[-1].is_useful or _is_out_of_rounds(history):
        return None
    *earlier, latest = history.series
    is_repeat = any(run.violated == latest.violated for run in earlier)
    return history.next_round(last.attempt.correction.around_point(last.point, is_repeat))


def settle_feasibility(history: History) -> Task | None:
    """Let phase 1 decide whether there is an optimum, if a run diverged.

    A mere stall is first put down to the precision. The smallest LPs skip this for the engine.
    """
    last, cost = history.last, history.engine_cost
    if last.has_converged or history.assumes_optimum or cost.is_trivial:
        return None
    has_no_more_precision = not cost.is_low and _higher_precision(history) is None
    return Task.PHASE_1 if last.outcome is Outcome.DIVERGED or has_no_more_precision else None


def resume_diverged_run(history: History) -> Task | None:
    """Go on with a run that seemed to diverge, after phase 1 has found no reason for that."""
    is_diverged = history.last.outcome is Outcome.DIVERGED
    return Task.RESUME if is_diverged and history.assumes_optimum else None


def raise_precision(history: History) -> Attempt | None:
    """Follow the path on the normal equations at the next working precision.

    A run that converged goes on from its warm start, which is less work than any engine but one on
    a small tableau. After any other run the start is cold, since its iterates may lie near the
    optimum of quite another LP.
    """
    cost, start, bits = history.engine_cost, history.warm_start, _higher_precision(history)
    if bits is None or (cost.is_low and (cost.keeps_tableau or start is None)):
        return None
    if len(history.series) > 1 and history.series[-1].is_useful:
        # Refinement has run out of rounds on tiers, which more precision does not cross.
        return None
    return replace(history.restart(), arithmetic=Arithmetic.with_precision(bits), start=start)


def change_engine(history: History) -> Task | None:
    """Follow the path in the coordinates of a basis, which no ill-conditioning defeats."""
    return Task.BASIS_ENGINE if history.engine_runs < history.policy.most_engine_runs else None


def fall_back_on_simplex(history: History) -> Task:
    """The exact simplex method, which ends on every LP."""
    return Task.SIMPLEX


# The recoveries in the order in which they are tried, under the names by which they are counted.
RECOVERIES: dict[str, Recovery] = {
    "contradictory equations": refute_equations,
    "crossover": cross_over,
    "refinement of the exact point": refine_exact_point,
    "phase 1": settle_feasibility,
    "resumed run": resume_diverged_run,
    "higher working precision": raise_precision,
    "basis engine": change_engine,
    "simplex": fall_back_on_simplex,
}


def first_that_applies(history: History) -> tuple[str, Next]:
    """The name of the first recovery that applies, and what it asks for. The last always does."""
    proposals = ((name, recovery(history)) for name, recovery in RECOVERIES.items())
    return next((name, todo) for name, todo in proposals if todo is not None)


def _higher_precision(history: History) -> int | None:
    present = history.last.attempt.arithmetic.bits
    return next((bits for bits in history.policy.precisions if bits > present), None)


def _is_out_of_rounds(history: History) -> bool:
    return len(history.series) > min(history.engine_cost.rounds, history.policy.most_rounds)
