"""The search for violated inequalities: exact, but nearly all of it in floating point.

A row's *margin* is the distance of its activity from its nearer bound, negative if it is violated.
Margins are computed in doubles with a rigorous bound on their error. Rows whose margin is within
that bound go on to a higher precision, and the few that are still left to exact arithmetic.
"""

from dataclasses import dataclass

import numpy as np

from lpx.core.arrays import Floats, Indices, Mask, filled, is_finite
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.linalg._rounding import split
from lpx.solver.linalg.groups import group_argmax, group_maxima
from lpx.solver.linalg.rounding import log2_sizes, times_power_of_two, to_doubles
from lpx.solver.transforms.row_subset import Inequalities


@dataclass(frozen=True, eq=False)
class Margins:
    """Which inequalities are violated, and roughly their margins, in the scale of each row."""

    is_violated: Mask
    size: Floats


# Beside one for each term of a sum, so many rounding errors cover the conversion of its factors.
_CONVERSION_ERRORS = 8
# No scaled factor exceeds 1, so this is far more than underflow can take from a term.
_UNDERFLOW = 1e-300


class MarginFilter:
    """The inequalities in doubles, with rows and columns scaled so that no entry exceeds 1."""

    def __init__(self, rows: Inequalities) -> None:
        self._rows, matrix = rows, rows.matrix
        mantissa, exponent = split(matrix.value)
        self._column = _largest(exponent, matrix.column_of, matrix.columns)
        exponent = exponent - self._column[matrix.column_of]
        self._row = _largest(exponent, matrix.index, matrix.rows)
        self._value = times_power_of_two(mantissa, exponent - self._row[matrix.index])
        self._terms = np.bincount(matrix.index, minlength=matrix.rows)
        self._bounds = split(rows.lower), split(rows.upper)

    def extreme_rows(self) -> Indices:
        """The rows of each column's least and greatest entry, such as the ends of a grid."""
        matrix = self._rows.matrix
        ends = [
            group_argmax(sign * self._value, matrix.column_of, matrix.columns) for sign in (1, -1)
        ]
        entries = np.concatenate(ends)
        return matrix.index[entries[entries >= 0]]

    def margins(self, solution: Solution, among: Mask) -> Margins:
        """The margins of a proof's ray if that violates a row, or else of its point, if any."""
        if solution.primal is None:
            return Margins(np.zeros(len(among), dtype=bool), np.zeros(len(among)))
        if solution.ray is not None:
            of_ray = self._margins(solution.ray, among, is_ray=True)
            if of_ray.is_violated.any():
                return of_ray
        return self._margins(solution.primal, among, is_ray=False)

    def _margins(self, x: Vector, among: Mask, is_ray: bool) -> Margins:
        matrix = self._rows.matrix
        sizes = log2_sizes(x.numerators) - log2_sizes(filled(1, x.denominator)) + self._column
        unit = int(sizes.max()) + 2 if np.isfinite(sizes).any() else 0
        terms = self._value * to_doubles(x, self._column - unit)[matrix.column_of]
        activity = np.bincount(matrix.index, terms, matrix.rows)
        total = np.bincount(matrix.index, np.abs(terms), matrix.rows)
        lower, upper = (
            np.where(np.isinf(m), m, 0 if is_ray else times_power_of_two(m, e - self._row - unit))
            for m, e in self._bounds
        )
        size = np.minimum(activity - lower, upper - activity)
        error = (self._terms + _CONVERSION_ERRORS) * (np.finfo(float).eps * total + _UNDERFLOW)
        is_violated = among & (size < -error)
        at = np.flatnonzero(among & (np.abs(size) <= error))
        if len(at):
            is_violated[at], size[at] = self._exact(x, at, unit, is_ray)
        return Margins(is_violated, size)

    def _exact(self, x: Vector, at: Indices, unit: int, is_ray: bool) -> tuple[Mask, Floats]:
        rows = self._rows
        activity = rows.matrix.take_rows(at).product(x)
        is_violated, size = np.zeros(len(at), dtype=bool), np.full(len(at), np.inf)
        for bounds, sign in ((rows.lower[at], 1), (rows.upper[at], -1)):
            has = np.flatnonzero(is_finite(bounds))
            excess = activity.take(has).minus(
                Vector.of(filled(len(has)) if is_ray else bounds[has])
            )
            is_violated[has] |= sign * excess.signs() < 0
            size[has] = np.minimum(size[has], sign * to_doubles(excess, -self._row[at[has]] - unit))
        return is_violated, size


def _largest(exponent: Indices, group: Indices, groups: int) -> Indices:
    return group_maxima(exponent.astype(float), group, groups, empty=0).astype(np.int64)
