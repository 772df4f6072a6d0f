"""The LP that the floating-point simplex method works on: shifted, scaled and rounded."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lpx.core.arrays import Floats, Indices, is_finite
from lpx.core.vector import Vector
from lpx.solver.linalg.rounding import to_doubles
from lpx.solver.simplex.point import Point
from lpx.solver.simplex.tolerances import HUGE


@dataclass(frozen=True, eq=False)
class FloatingLP:
    """The vectors of a scaled LP, and values for its columns. Basic values need not fit `rhs`.

    Without `x`, each nonbasic column starts on a bound, if it has one.
    """

    rhs: Floats
    cost: Floats
    lower: Floats
    upper: Floats
    x: Floats | None = None

    @classmethod
    def around(cls, point: Point, log2_scale: int, cost: Floats) -> FloatingLP:
        """The point's LP with its origin moved to the point, and scaled x times 2^log2_scale.

        The shift is exact, so a small distance from a bound loses no digit.
        """
        matrix = point.form.matrix
        exponent = log2_scale - matrix.column_exponent
        return cls(
            rhs=np.zeros(matrix.exact.rows),
            cost=cost,
            lower=bounds_in_doubles(point.below, exponent),
            upper=bounds_in_doubles(point.above, exponent),
            x=np.zeros(matrix.exact.columns),
        )


@dataclass(frozen=True, eq=False)
class Edge:
    """An edge direction: the entering column moves at the rate `sign`, the basic ones at `rates`.

    `slope` is the rate at which the objective changes.
    """

    entering: int
    sign: float
    rates: Floats
    slope: float


def clipped(values: Floats) -> Floats:
    return np.clip(values, -HUGE, HUGE)


def bounds_in_doubles(bounds: Vector, exponent: Indices) -> Floats:
    """bounds · 2^exponent, in which only a missing bound is infinite."""
    doubles = to_doubles(bounds, exponent)
    return np.where(is_finite(bounds.dividends), clipped(doubles), doubles)
