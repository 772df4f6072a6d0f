from collections.abc import Callable

from lpx.solver.simplex._floating_basis import FloatingBasis
from lpx.solver.simplex.floating_lp import FloatingLP

class Breakdown(Exception): ...

class Iterate:
    """One run of a simplex method, which changes `basis`. x has been halved `halvings` times."""

    basis: FloatingBasis
    halvings: int
    def __init__(
        self, basis: FloatingBasis, lp: FloatingLP, on_pivot: Callable[[], None]
    ) -> None: ...
