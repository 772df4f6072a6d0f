"""The strategies: one file or folder each, to be read beside its paper's listing."""

from lpx.solver.run import Run
from lpx.solver.strategies.affine import Affine
from lpx.solver.strategies.base import Parameters, Strategy
from lpx.solver.strategies.scaling_invariant import ScalingInvariant
from lpx.solver.strategies.subspace import Subspace
from lpx.solver.strategies.vy import VavasisYe

# Those that follow the central path. The others have a `solve` of their own.
PATH_STRATEGIES: dict[str, type[Strategy]] = {
    "affine": Affine,
    "vy": VavasisYe,
    "scaling-invariant": ScalingInvariant,
    "subspace": Subspace,
}


def make_strategy(name: str, parameters: Parameters, run: Run) -> Strategy:
    return PATH_STRATEGIES[name](parameters, run)
