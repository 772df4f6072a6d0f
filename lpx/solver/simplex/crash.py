"""The first basis of the simplex method: a crash basis, improved by pivots in doubles."""

from collections.abc import Callable

import numpy as np

from lpx.core.basis import BASIC, LOWER, NEAREST_ZERO, UPPER
from lpx.core.vector import Vector
from lpx.solver.linalg.rounding import to_doubles
from lpx.solver.simplex.exact_basis import ExactBasis
from lpx.solver.simplex.floating import FloatingSimplex
from lpx.solver.simplex.floating_lp import FloatingLP, bounds_in_doubles, clipped
from lpx.solver.simplex.tolerances import LU_THRESHOLD, PRIMAL_TOLERANCE
from lpx.solver.transforms.computational_form import ComputationalForm

# As weights in the choice of a crash basis, distances from a bound count only within this range.
_DISTANCES = (2.0**-60, 2.0**10)


def first_basis(
    form: ComputationalForm, near: Vector | None, on_pivot: Callable[[], None]
) -> ExactBasis:
    """The basis at which the simplex method in doubles ends.

    It starts from the singleton columns or, given an approximate optimum `near`, from the columns
    that are farthest from their bounds there.
    """
    matrix = form.matrix
    exponent = form.primal - matrix.column_exponent
    lower, upper = (bounds_in_doubles(Vector(b), exponent) for b in (form.lower, form.upper))
    x = np.clip(0.0, lower, upper)
    status = np.full(len(x), NEAREST_ZERO, dtype=np.int8)
    if near is None:
        columns = np.flatnonzero((np.diff(matrix.exact.start) == 1) & (lower < upper))
        weights = None
    else:
        x[: len(near)] = clipped(to_doubles(near, exponent[: len(near)]))
        x = np.clip(x, lower, upper)
        status[:] = np.where(x - lower <= upper - x, LOWER, UPPER)
        distance = np.minimum(x - lower, upper - x)
        # A free column, or one with only far bounds, is best left near zero.
        status[distance > np.abs(x - np.clip(0.0, lower, upper))] = NEAREST_ZERO
        x = np.where((distance < PRIMAL_TOLERANCE) & (status == UPPER), upper, x)
        x = np.where((distance < PRIMAL_TOLERANCE) & (status == LOWER), lower, x)
        columns, weights = np.flatnonzero(lower < upper), np.log2(np.clip(distance, *_DISTANCES))
    status[matrix.factorise(columns, log2_weights=weights, threshold=LU_THRESHOLD).columns] = BASIC
    rhs = clipped(to_doubles(form.rhs, matrix.row_exponent + form.primal))
    cost = clipped(to_doubles(form.cost, matrix.column_exponent + form.dual))
    simplex = FloatingSimplex(matrix, status, FloatingLP(rhs, cost, lower, upper, x), on_pivot)
    simplex.solve()
    return ExactBasis(matrix, simplex.status)
