"""Whether an infeasible model misses by no more than rounding in its data would explain.

Each number gets an allowance, by how it is written. At a point x, a row's allowance is that of its
limit plus Σ |xⱼ| times those of its entries (Oettli and Prager), and x is taken at a point of least
violation. The miss is the least sum of violations that all keep within their allowances.
"""

from dataclasses import replace

import numpy as np
from gmpy2 import mpq

from lpx.api.allowances import LOG2_SINGLE_ERROR, log2_allowances
from lpx.api.checked import derived_proof
from lpx.api.elastic import ElasticLP, NoRoom, Room
from lpx.core.arrays import ZERO, Floats, Rationals, filled, is_finite
from lpx.core.model import Model
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.linalg.rounding import from_doubles, log2_sizes


def rounding_miss(model: Model, proof: Solution, elastic: ElasticLP | None) -> mpq | None:
    """The miss, if rounding explains it. `elastic` is the model's elastic LP, if already solved.

    Most proofs have a margin that no rounding could make up for, and then no LP is solved.
    """
    if _is_widely_crossed(model):
        return None
    if proof.dual is not None:
        conflict = _Conflict(model, proof.dual)
        if not conflict.is_narrow():
            return None
        if (miss := conflict.miss_if_alone()) is not None:
            return miss
    matrix, of_rows = model.matrix, np.full(model.matrix.rows, -np.inf)
    if np.isfinite(of_entries := log2_allowances(matrix.value)).any():
        log2_x = log2_sizes((elastic or ElasticLP(model)).point)
        np.logaddexp2.at(of_rows, matrix.index, of_entries + log2_x[matrix.column_of])
    rows = _room(model.row_lower, of_rows), _room(model.row_upper, of_rows)
    try:
        return ElasticLP(model, Room(*rows, _room(model.lower), _room(model.upper))).total
    except NoRoom:
        return None


def _is_widely_crossed(model: Model) -> bool:
    lower, upper = model.limits()
    lower, upper = lower[crossed := lower > upper], upper[crossed]
    return bool((lower - upper > _room(lower) + _room(upper)).any())


class _Conflict:
    """A Farkas certificate: the weights of the columns and then the rows, and their limits."""

    def __init__(self, model: Model, y: Vector) -> None:
        self._model, matrix = model, model.matrix
        self._weights = Vector.joined(matrix.transposed_product(y).negated(), y)
        self._log2_weights, signs = log2_sizes(self._weights), self._weights.signs()
        lower, upper = model.limits()
        self._limits = np.where(signs > 0, lower, np.where(signs < 0, upper, ZERO))
        bounds, row_limits = np.split(self._limits, [matrix.columns])
        self._margin = y.dot(row_limits - matrix.times(bounds))

    def is_narrow(self) -> bool:
        """Whether the allowances could make up for the margin.

        For that estimate, x is taken to be as large as the largest limit that the proof uses. It
        may be far larger, so a rounded entry counts as no better than a single.
        """
        matrix, largest = self._model.matrix, log2_sizes(self._limits).max(initial=0)
        log2_y = self._log2_weights[matrix.columns :]
        used = np.isfinite(log2_y)[matrix.index]
        allowed = log2_allowances(entries := matrix.value[used])
        coarse = np.maximum(allowed, log2_sizes(entries) + LOG2_SINGLE_ERROR)
        of_entries = log2_y[matrix.index[used]] + coarse + largest
        of_limits = self._log2_weights + log2_allowances(self._limits)
        explained = np.logaddexp2.reduce(np.append(of_limits, of_entries[np.isfinite(allowed)]))
        return bool(log2_sizes(filled(1, self._margin))[0] <= explained)

    def miss_if_alone(self) -> mpq | None:
        """The miss, if the model is feasible once the limits of largest weight close the margin.

        No smaller change closes it. This settles a lone balance far sooner than the elastic LP.
        """
        heaviest = np.flatnonzero(self._log2_weights == self._log2_weights.max())
        weights, room = self._weights.take(heaviest).reduced(), _room(self._limits[heaviest])
        if (most := np.abs(weights) @ room) < self._margin:
            return None
        moves = np.where(weights > 0, -room, room) * (self._margin / most)
        lower, upper = self._model.limits()
        for side in lower, upper:
            finite = is_finite(side[heaviest])
            side[heaviest[finite]] += moves[finite]
        moved = replace(self._model.with_limits(lower, upper), cost=filled(len(self._model.cost)))
        return np.abs(moves).sum() if derived_proof(moved)[0].status == "optimal" else None


def _room(limits: Rationals, log2_more: Floats | float = -np.inf) -> Rationals:
    """Each finite limit's allowance, plus so much more."""
    log2 = np.logaddexp2(log2_allowances(limits), log2_more)
    chosen, room = is_finite(limits) & np.isfinite(log2), filled(len(limits))
    exponent, fraction = np.divmod(log2[chosen], 1)
    room[chosen] = from_doubles(np.exp2(fraction), exponent.astype(np.int64))
    return room
