"""Parametric LP: the breakpoints of a concave, piecewise linear function, from its tangents.

The function is the max central path f(g), the largest value of a coordinate among the feasible
points within g of the optimum. Maximising the coordinate minus λ times the gap gives a point at
which the tangent of slope λ touches f. The method is Eisner and Severance's, and takes about two
solves for each piece.
"""

from collections.abc import Callable

from gmpy2 import mpq

# A gap g, and f(g).
Knot = tuple[mpq, mpq]


def breakpoints(first: Knot, last: Knot, touch: Callable[[mpq], Knot]) -> list[Knot]:
    """The two given knots of a nondecreasing f, and those between them at which it bends.

    `touch` gives a knot on the tangent of a positive slope. Each piece is a chord, so f is not
    below it; and it is level or lies on a tangent, so f is not above it.
    """
    knots, waiting = [first], [last]
    while waiting and waiting[-1][0] > knots[-1][0]:
        start, slope = knots[-1], slope_between(knots[-1], waiting[-1])
        gap, height = touch(slope) if slope else start
        if height > start[1] + slope * (gap - start[0]):
            waiting.append((gap, height))
            continue
        if len(knots) > 1 and slope_between(knots[-2], start) == slope:
            knots.pop()
        knots.append(waiting.pop())
    return knots


def slope_between(left: Knot, right: Knot) -> mpq:
    return (right[1] - left[1]) / (right[0] - left[0])
