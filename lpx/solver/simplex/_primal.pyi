from lpx.core.arrays import Floats, Indices
from lpx.solver.simplex._iterate import Iterate
from lpx.solver.simplex.floating_lp import Edge

class PrimalSimplex(Iterate):
    cost: Floats
    @property
    def violations(self) -> Indices | None:
        """After a run that ended in phase 1, its costs: +1 above a bound, and -1 below one."""

    def solve(self) -> Edge | None:
        """Go to a vertex, and on as far as doubles allow. Returns an unbounded edge, if any."""

    def find_ray(self) -> Edge | None:
        """Pivot until an edge is unbounded. None at an optimal basis, or after a breakdown."""
