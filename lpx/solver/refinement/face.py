"""From a face to its exact point, and what that point still violates.

A face is a nonsingular block of A, with a value for each column and each row outside the block. The
block's columns are solved for from A x = b, and its rows from zero reduced costs. If the face was
the optimal one, the result is an optimum; it need not be a vertex.
"""

from dataclasses import dataclass

import numpy as np

from lpx.core.arrays import ZERO, Floats, Indices, Rationals, other_indices
from lpx.core.model import StandardForm
from lpx.core.vector import Vector
from lpx.solver.linalg.rational.dixon import DixonSystem
from lpx.solver.linalg.rounding import log2_sizes, to_doubles

# Coordinates that the face leaves free keep this many digits. Up to so many columns one digit is
# tried first, since an exact solve costs nothing there and people read the answer.
DIGITS = 9
READABLE_COLUMNS = 60
# No product of two numbers up to this size overflows. Underflow loses less than its inverse square.
_SAFE_SIZE = 1e100


@dataclass(frozen=True, eq=False)
class Face:
    """A nonsingular block of A, by its rows and columns, and the values of x and y outside it.

    The entries of `x` in `columns`, and of `y` in `rows`, are ignored.
    """

    rows: Indices
    columns: Indices
    x: Rationals
    y: Rationals


@dataclass(frozen=True, eq=False)
class ExactPoint:
    """x and y, with log₂ of each violation, which is -inf where there is none.

    A dual violation is a nonzero reduced cost whose column is off the bound that its sign selects.
    """

    x: Vector
    y: Vector
    log2_residuals: Floats
    log2_bound_violations: Floats
    log2_dual_violations: Floats

    @property
    def is_optimal(self) -> bool:
        return bool(np.isneginf(self._log2_violations).all())

    @property
    def violated(self) -> bytes:
        """Which conditions are violated, as a key."""
        return bytes(np.isfinite(self._log2_violations))

    @property
    def _log2_violations(self) -> Floats:
        parts = self.log2_residuals, self.log2_bound_violations, self.log2_dual_violations
        return np.concatenate(parts)


def exact_point(form: StandardForm, face: Face) -> ExactPoint:
    """Solve for the block's x and y, and measure what they violate."""
    matrix, other_rows = form.matrix, other_indices(form.matrix.rows, face.rows)
    block = matrix.take_columns(face.columns)
    given_x, given_y = _without(face.x, face.columns), _without(face.y, face.rows)
    rhs = matrix.residual(form.rhs, given_x).reduced()
    cost = block.transposed_residual(form.cost[face.columns], given_y).reduced()
    basic_x, basic_y = DixonSystem(block.take_rows(face.rows)).solve_both(rhs[face.rows], cost)
    x, y = given_x.with_block(face.columns, basic_x), given_y.with_block(face.rows, basic_y)
    residual = block.take_rows(other_rows).residual(rhs[other_rows], basic_x)
    return ExactPoint(
        x,
        y,
        _log2_at(matrix.rows, other_rows, residual),
        _bound_violations(form, x),
        _dual_violations(form, face, y),
    )


def _without(values: Rationals, positions: Indices) -> Vector:
    values = values.copy()
    values[positions] = ZERO
    return Vector(values)


def _log2_at(size: int, positions: Indices, values: Vector) -> Floats:
    """A vector with log₂ |values| at the positions, and -inf elsewhere."""
    sizes = np.full(size, -np.inf)
    sizes[positions] = log2_sizes(values)
    return sizes


def _bound_violations(form: StandardForm, x: Vector) -> Floats:
    to_lower, to_upper = x.as_sums().compared(form.lower, form.upper)
    violated = np.flatnonzero((to_lower < 0) | (to_upper > 0))
    bounds = np.where(to_lower[violated] < 0, form.lower[violated], form.upper[violated])
    return _log2_at(len(x), violated, Vector(bounds).minus(x.take(violated)))


def _dual_violations(form: StandardForm, face: Face, y: Vector) -> Floats:
    """log₂ of each reduced cost that breaks complementary slackness.

    The sign of a reduced cost is computed exactly only if doubles cannot show it.
    """
    matrix, nonbasic = form.matrix, other_indices(form.matrix.columns, face.columns)
    signs = _evident_signs(form, y)
    unsettled = nonbasic[signs[nonbasic] == 0]
    (above_cost,) = matrix.take_columns(unsettled).column_sums(y).compared(form.cost[unsettled])
    signs[unsettled] = -above_cost
    priced = nonbasic[signs[nonbasic] != 0]
    bounds = np.where(signs[priced] > 0, form.lower[priced], form.upper[priced])
    wrong = priced[face.x[priced] != bounds]
    reduced = matrix.take_columns(wrong).transposed_residual(form.cost[wrong], y)
    return _log2_at(matrix.columns, wrong, reduced)


def _evident_signs(form: StandardForm, y: Vector) -> Indices:
    """The signs of the reduced costs where an error bound in doubles proves them, else 0."""
    matrix = form.matrix
    factors = [to_doubles(values) for values in (matrix.value, y, form.cost)]
    sizes = np.abs(np.concatenate(factors))
    if sizes.max(initial=0) > _SAFE_SIZE:
        return np.zeros(matrix.columns, dtype=np.int64)
    terms = factors[0] * factors[1][matrix.index]
    reduced = factors[2] - np.bincount(matrix.column_of, terms, matrix.columns)
    total = np.abs(factors[2]) + np.bincount(matrix.column_of, np.abs(terms), matrix.columns)
    error = (np.diff(matrix.start) + 8) * (total * np.finfo(float).eps + _SAFE_SIZE**-2)
    return np.where(np.abs(reduced) > error, np.sign(reduced), 0).astype(np.int64)
