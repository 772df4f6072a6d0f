"""The first iterate of the homogeneous self-dual form.

Any positive point would do, but the path has a bend for every few bits by which the sizes of x are
out of proportion.
"""

import numpy as np

from lpx.core.arrays import Floats, is_finite
from lpx.solver.basis_path.coordinates import Coordinates
from lpx.solver.basis_path.self_dual import Point
from lpx.solver.basis_path.wide import common_unit
from lpx.solver.linalg.groups import group_maxima
from lpx.solver.linalg.rounding import log2_sizes
from lpx.solver.prepared import PreparedLP
from lpx.solver.scaling.equilibration import compounding_scaling
from lpx.solver.transforms.nonnegative import Nonnegative


def starting_weights(lp: PreparedLP, papers_form: Nonnegative) -> Floats:
    """log₂ of a likely size of each x of `papers_form` that is not free.

    A boxed x lies in the middle of its box. Any other has its unit, raised if need be until it is
    the largest term of some row. Doubles have failed in the default scaling, so along a chain of
    periods the units are those that compound.
    """
    form, boxed = papers_form.form, papers_form.boxed
    scaling = compounding_scaling(lp.form, lp.scaling) or lp.scaling
    log2_half_width = log2_sizes(form.rhs[papers_form.original_rows :]) - 1
    log2_unit = (scaling.column - scaling.primal)[papers_form.source].astype(float)
    log2_x: Floats = np.append(log2_unit, log2_half_width)
    if len(boxed):
        matrix = form.matrix
        log2_x[boxed] = log2_half_width
        terms = log2_sizes(matrix.value) + log2_x[matrix.column_of]
        terms -= group_maxima(terms, matrix.index, matrix.rows, empty=0)[matrix.index]
        log2_x -= group_maxima(terms, matrix.column_of, matrix.columns, empty=0)
    return log2_x[is_finite(form.lower)]


def starting_point(lp: Coordinates, log2_weights: Floats) -> Point:
    """The centred point of these weights with τ = 1, at which the scaled b and c reach up to 1."""
    scaled = lp.scaled(log2_weights, -log2_weights)
    primal, dual = common_unit(scaled.rhs), common_unit(scaled.cost)
    return Point(np.append(log2_weights + primal, 0), np.append(dual - log2_weights, primal + dual))
