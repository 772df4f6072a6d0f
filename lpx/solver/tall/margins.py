"""The search for violated inequalities: exact, but nearly all of it in doubles.

A row's *margin* is the distance of its activity from its nearer bound, negative if it is violated.
Margins are computed in doubles with a rigorous bound on their error, and exactly only where they
are within that bound.

If doubles settle too few rows, the bounds are shifted exactly to an *origin*: the point, rounded to
a few hundred bits. The error is then relative to the distance from the origin, which is tiny for
this point and small for those of later rounds.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from gmpy2 import mpq, mpz

from lpx.core.arrays import Floats, Indices, Mask, Rationals, filled, is_finite, rationals
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.linalg._rounding import split
from lpx.solver.linalg.groups import group_argmax, group_maxima
from lpx.solver.linalg.rational.vectors import shifted_bounds
from lpx.solver.linalg.rounding import log2_sizes, times_power_of_two, to_doubles
from lpx.solver.transforms.row_subset import Inequalities

# Beside one for each term of a sum, so many rounding errors cover the conversion of its factors.
_CONVERSION_ERRORS = 8
# No scaled factor exceeds 1, so this is far more than underflow can take from a term.
_UNDERFLOW = 1e-300
# The origin moves if more than this share of the rows is unsettled. That takes an exact product
# with all rows, but on short numbers.
_MOST_UNSETTLED = 0.1
# The precision of an origin. Up to here, a product costs little more than its call.
_ORIGIN_BITS = 256


@dataclass(frozen=True, eq=False)
class Margins:
    """Which inequalities are violated, and roughly their margins, in the scale of each row."""

    is_violated: Mask
    size: Floats


@dataclass(frozen=True, eq=False)
class _Origin:
    """A point x, and the bounds on the rows' activities when they are measured from it."""

    x: Vector
    lower: Vector
    upper: Vector


@dataclass(frozen=True, eq=False)
class _Estimate:
    """The margins of the point `origin.x` + `move` in doubles, each divided by 2^`unit`."""

    origin: _Origin
    move: Vector
    unit: Indices
    size: Floats
    # Where the error may be as large as the margin.
    is_unsettled: Mask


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
        self._zero = Vector(filled(matrix.columns, mpz(0)))
        self._origin = _Origin(self._zero, Vector(rows.lower), Vector(rows.upper))

    def extreme_rows(self) -> Indices:
        """The rows of each column's least and greatest entry, such as the ends of a grid."""
        matrix, value = self._rows.matrix, self._value
        ends = [group_argmax(v, matrix.column_of, matrix.columns) for v in (value, -value)]
        entries = np.concatenate(ends)
        return matrix.index[entries[entries >= 0]]

    def margins(self, solution: Solution, among: Mask) -> Margins:
        """The margins of a proof's ray if that violates a row, or else of its point, if any.

        Only the rows `among` those to search can be violated.
        """
        if solution.primal is None:
            return Margins(np.zeros(len(among), dtype=bool), np.zeros(len(among)))
        if solution.ray is not None:
            cone = _Origin(self._zero, _zeroed(self._rows.lower), _zeroed(self._rows.upper))
            of_ray = self._settled(self._estimate(solution.ray, cone), among)
            if of_ray.is_violated.any():
                return of_ray
        estimate = self._estimate(solution.primal, self._origin)
        if np.count_nonzero(among & estimate.is_unsettled) > _MOST_UNSETTLED * len(among):
            self._origin = self._origin_near(solution.primal)
            estimate = self._estimate(solution.primal, self._origin)
        return self._settled(estimate, among)

    def _estimate(self, x: Vector, origin: _Origin) -> _Estimate:
        matrix, move = self._rows.matrix, x.minus(origin.x)
        exponent = self._exponent(move)
        terms = self._value * to_doubles(move, self._column - exponent)[matrix.column_of]
        activity = np.bincount(matrix.index, terms, matrix.rows)
        total = np.bincount(matrix.index, np.abs(terms), matrix.rows)
        unit = self._row + exponent
        lower, upper = to_doubles(origin.lower, -unit), to_doubles(origin.upper, -unit)
        error = (self._terms + _CONVERSION_ERRORS) * (np.finfo(float).eps * total + _UNDERFLOW)
        size = np.minimum(activity - lower, upper - activity)
        return _Estimate(origin, move, unit, size, is_unsettled=np.abs(size) <= error)

    def _settled(self, estimate: _Estimate, among: Mask) -> Margins:
        """The estimated margins, with exact ones where the estimate leaves the sign open."""
        origin, unit, size = estimate.origin, estimate.unit, estimate.size.copy()
        at = np.flatnonzero(among & estimate.is_unsettled)
        activity = self._rows.matrix.take_rows(at).product(estimate.move)
        size[at] = np.inf
        is_violated = among & (size < 0)
        for bounds, sign in ((origin.lower, 1), (origin.upper, -1)):
            finite = is_finite(bounds.dividends[at])
            rows, excess = at[finite], activity.take(finite).minus(bounds.take(at[finite]))
            is_violated[rows] |= sign * excess.signs() < 0
            size[rows] = np.minimum(size[rows], sign * to_doubles(excess, -unit[rows]))
        return Margins(is_violated, size)

    def _origin_near(self, x: Vector) -> _Origin:
        powers = (self._exponent(x) - self._column - _ORIGIN_BITS).tolist()
        grids = [mpq(2) ** power for power in powers]
        entries = zip(x.dividends, x.entry_divisors, grids, strict=True)
        rounded = Vector.of(rationals(mpz(v / g // d) * g for v, d, g in entries))
        rows = self._rows
        activity = rows.matrix.product(rounded)
        return _Origin(
            rounded, *(shifted_bounds(b, activity, Vector.of) for b in (rows.lower, rows.upper))
        )

    def _exponent(self, x: Vector) -> int:
        """log₂ of a power of two above every entry of the scaled x."""
        sizes = log2_sizes(x) + self._column
        return int(sizes.max()) + 2 if np.isfinite(sizes).any() else 0


def _zeroed(bounds: Rationals) -> Vector:
    """The bounds on a ray's activities."""
    return Vector(np.where(is_finite(bounds), filled(len(bounds)), bounds))


def _largest(exponent: Indices, group: Indices, groups: int) -> Indices:
    return group_maxima(exponent.astype(float), group, groups, empty=0).astype(np.int64)
