"""An end of a range as a function of the gap: convex for the low end, and concave for the high.

The knots are checked feasible points, and the tangents are checked optima.
"""

from gmpy2 import mpq

from lpx.api.ranges.ends import COSTS
from lpx.api.ranges.regions import Region
from lpx.core.arrays import ZERO, support_of
from lpx.solver.simplex.parametric import Knot, breakpoints

# Pairs of a gap and the end at that gap, which is None if it is infinite.
Curve = list[tuple[mpq, mpq | None]]


def trace(region: Region, column: int, side: int, first: mpq | None, last: mpq | None) -> Curve:
    """The breakpoints from the end `first` at gap 0 to the end `last` at the region's gap.

    A ray that stays within a gap costs nothing, so an end is infinite at all gaps or at none.
    """
    if not region.gap:
        return [(ZERO, first)]
    if first is None or last is None:
        return [(ZERO, first), (region.gap, last)]
    optimum, sign = region.optimum, -COSTS[side]

    def touch(slope: mpq) -> Knot:
        cost, priced = optimum.cost.copy(), support_of(optimum.cost)
        cost[priced] *= slope.numerator
        cost[column] -= sign * slope.denominator
        proof, least = region.minimise(cost)
        assert proof.primal is not None and least is not None
        return optimum.gap_of(proof.primal), sign * proof.primal[column]

    knots = breakpoints((ZERO, sign * first), (region.gap, sign * last), touch)
    return [(gap, sign * height) for gap, height in knots]
