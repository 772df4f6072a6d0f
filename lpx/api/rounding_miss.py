"""Whether an infeasible model misses by no more than rounding in its data would explain.

Each number gets an allowance, by how it is written. At a point x, a row's allowance is that of its
limit plus Σ |xⱼ| times those of its entries (Oettli and Prager), and x is taken at a point of least
violation. The miss is the least sum of violations that all keep within their allowances.
"""

import numpy as np
from gmpy2 import mpq

from lpx.api.allowances import LOG2_SINGLE_ERROR, log2_allowances
from lpx.api.elastic import ElasticLP, NoRoom, Room
from lpx.core.arrays import ZERO, Floats, Rationals, filled, is_finite
from lpx.core.model import Model
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.linalg.rounding import from_doubles, log2_sizes


def rounding_miss(model: Model, proof: Solution) -> mpq | None:
    """The miss, if rounding explains it.

    Most proofs have a margin that no rounding could make up for, and then no LP is solved.
    """
    if _is_widely_crossed(model) or (proof.dual is not None and not _is_narrow(model, proof.dual)):
        return None
    matrix, of_rows = model.matrix, np.full(model.matrix.rows, -np.inf)
    if np.isfinite(of_entries := log2_allowances(matrix.value)).any():
        log2_x = log2_sizes(ElasticLP(model).point)
        np.logaddexp2.at(of_rows, matrix.index, of_entries + log2_x[matrix.column_of])
    rows = _room(model.row_lower, of_rows), _room(model.row_upper, of_rows)
    try:
        return ElasticLP(model, Room(*rows, _room(model.lower), _room(model.upper))).total
    except NoRoom:
        return None


def _is_widely_crossed(model: Model) -> bool:
    lower, upper = np.append(model.row_lower, model.lower), np.append(model.row_upper, model.upper)
    lower, upper = lower[crossed := lower > upper], upper[crossed]
    return bool((lower - upper > _room(lower) + _room(upper)).any())


def _is_narrow(model: Model, y: Vector) -> bool:
    """Whether the allowances could make up for the margin of this Farkas certificate.

    For that estimate, x is taken to be as large as the largest limit that the proof uses. It may
    be far larger, so a rounded entry counts as no better than a single.
    """
    matrix = model.matrix
    z = matrix.transposed_product(y).negated()
    row_limits = _limits_used(y, model.row_lower, model.row_upper)
    bounds = _limits_used(z, model.lower, model.upper)
    margin = y.dot(row_limits - matrix.times(bounds))
    largest = log2_sizes(np.append(row_limits, bounds)).max(initial=0)
    log2_y = log2_sizes(y)
    used = np.isfinite(log2_y)[matrix.index]
    of_entries = log2_allowances(entries := matrix.value[used])
    coarse = np.maximum(of_entries, log2_sizes(entries) + LOG2_SINGLE_ERROR)
    terms = (
        log2_y + log2_allowances(row_limits),
        log2_sizes(z) + log2_allowances(bounds),
        log2_y[matrix.index[used]] + np.where(np.isfinite(of_entries), coarse, -np.inf) + largest,
    )
    return bool(log2_sizes(filled(1, margin))[0] <= np.logaddexp2.reduce(np.concatenate(terms)))


def _limits_used(multipliers: Vector, lower: Rationals, upper: Rationals) -> Rationals:
    signs = multipliers.signs()
    return np.where(signs > 0, lower, np.where(signs < 0, upper, ZERO))


def _room(limits: Rationals, log2_more: Floats | float = -np.inf) -> Rationals:
    """Each finite limit's allowance, plus so much more."""
    log2 = np.logaddexp2(log2_allowances(limits), log2_more)
    chosen, room = is_finite(limits) & np.isfinite(log2), filled(len(limits))
    exponent, fraction = np.divmod(log2[chosen], 1)
    room[chosen] = from_doubles(np.exp2(fraction), exponent.astype(np.int64))
    return room
