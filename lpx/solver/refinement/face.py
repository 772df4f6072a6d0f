"""From a face to its exact point, and what that point still violates.

A face is a nonsingular block of A, with a value for each column and each row outside the block. The
block's columns are solved for from A x = b, and its rows from zero reduced costs. If the face was
the optimal one, the result is an optimum; it need not be a vertex.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from gmpy2 import lcm

from lpx.core.arrays import ZERO, Floats, Indices, Mask, Rationals, filled, other_indices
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
    """Solve for the block's x and y by Dixon's lifting, and measure what they violate."""
    block = form.matrix.take_columns(face.columns)
    system = DixonSystem(block.take_rows(face.rows))

    given_x = Vector.of(_without(face.x, face.columns))
    nonzero = np.flatnonzero(given_x.numerators.astype(bool))
    activity = form.matrix.take_columns(nonzero).product(given_x.take(nonzero))
    rhs = Vector.of(form.rhs).minus(activity)
    basic = _solved(system.solve, rhs.take(face.rows))
    x = _merged(given_x, face.columns, basic)
    other_rows = other_indices(len(rhs), face.rows)
    residual = rhs.take(other_rows).minus(block.take_rows(other_rows).product(basic))

    given_y = Vector.of(_without(face.y, face.rows))
    given_part = block.take_rows(other_rows).transposed_product(given_y.take(other_rows))
    dual_rhs = Vector.of(form.cost[face.columns]).minus(given_part)
    y = _merged(given_y, face.rows, _solved(system.solve_transposed, dual_rhs))

    return ExactPoint(
        x,
        y,
        _log2_at(len(rhs), other_rows, residual),
        _bound_violations(form, x),
        _dual_violations(form, face, y),
    )


def _without(values: Rationals, positions: Indices) -> Rationals:
    values = values.copy()
    values[positions] = ZERO
    return values


def _solved(solve: Callable[[Rationals], Vector], rhs: Vector) -> Vector:
    solution = solve(rhs.numerators)
    return Vector(solution.numerators, solution.denominator * rhs.denominator)


def _merged(given: Vector, positions: Indices, solved: Vector) -> Vector:
    common = lcm(given.denominator, solved.denominator)
    merged = given.over(common)
    merged.numerators[positions] = solved.over(common).numerators
    return merged


def _log2_at(size: int, positions: Indices, values: Vector) -> Floats:
    """A vector with log₂ |values| at the positions, and -inf elsewhere."""
    sizes = np.full(size, -np.inf)
    sizes[positions] = log2_sizes(values.numerators) - log2_sizes(filled(1, values.denominator))
    return sizes


def _bound_violations(form: StandardForm, x: Vector) -> Floats:
    below, above = x.compared(form.lower) < 0, x.compared(form.upper) > 0
    violated = np.flatnonzero(below | above)
    bounds = np.where(below, form.lower, form.upper)[violated]
    return _log2_at(len(x), violated, x.take(violated).minus(Vector.of(bounds)))


def _dual_violations(form: StandardForm, face: Face, y: Vector) -> Floats:
    """log₂ of each reduced cost that breaks complementary slackness.

    A reduced cost is computed exactly only if doubles cannot show that its sign is right.
    """
    signs = _evident_signs(form, y)
    signs[face.columns] = 0

    def off_bound(columns: Indices) -> Mask:
        bounds = np.where(signs[columns] > 0, form.lower[columns], form.upper[columns])
        return np.asarray((signs[columns] != 0) & (face.x[columns] != bounds))

    nonbasic = other_indices(len(signs), face.columns)
    unsettled = nonbasic[(signs[nonbasic] == 0) | off_bound(nonbasic)]
    products = form.matrix.take_columns(unsettled).transposed_product(y)
    reduced = Vector.of(form.cost[unsettled]).minus(products)
    signs[unsettled] = reduced.signs()
    wrong = off_bound(unsettled)
    return _log2_at(len(signs), unsettled[wrong], reduced.take(wrong))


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
