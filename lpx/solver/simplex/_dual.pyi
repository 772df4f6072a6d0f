from lpx.core.arrays import Indices
from lpx.solver.simplex._iterate import Iterate

class DualSimplex(Iterate):
    """Its LP has no `x`: every nonbasic column stays on a bound."""

    def solve(self) -> Indices | None:
        """Pivot towards a feasible basis. If there is none, return the violation that shows it.

        That is +1 at a basic column that cannot come down to its upper bound, or -1 at one that
        cannot rise to its lower, and 0 elsewhere.
        """
