"""Sparse LU factorisation that chooses its own basis, greedily from groups of columns.

Each call of `extend` offers more columns, such as the next layer of an LLS step, and appends those
that raise the rank. Earlier pivots stay, so the leading ones factorise each earlier basis.

Residues decide which columns are independent. Columns that are independent modulo the prime are
truly so; the converse fails with a probability of about n·2⁻⁶¹, and only exact checks rule it out.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lpx.core.arrays import Floats, Indices
from lpx.solver.linalg.lu._dense_elimination import eliminate_dense
from lpx.solver.linalg.lu._elimination import Elimination
from lpx.solver.linalg.lu._markowitz import eliminate_sparse
from lpx.solver.linalg.lu._reduction import load_reduced
from lpx.solver.linalg.lu._singletons import eliminate_singletons
from lpx.solver.linalg.lu._triangular import gather, inverses, scatter
from lpx.solver.linalg.lu.entries import Residues, largest
from lpx.solver.linalg.lu.modular_matrix import ModularMatrix, Numbers
from lpx.solver.linalg.lu.work import WorkMeter
from lpx.solver.linalg.pseudorandom import random_residues, uniform

# Threshold pivoting: a pivot is at least this share of the largest weighted entry of its row. A low
# threshold leaves more choice for sparsity.
PIVOT_THRESHOLD = 0.02
# The thresholds that `extend_stably` tries. The first nearly always does, and the second takes half
# as much work again. One nearer to 1 gives no smaller tableau.
_STABLE_THRESHOLDS = (0.1, 0.5)
# A weighted tableau with larger entries loses too many digits, and slows conjugate gradients.
_MOST_GROWTH = 1e4
# Columns are eliminated in batches of this many per missing pivot, and a few more: most of a large
# group is never needed, and would only cause fill-in.
_BATCH_FACTOR = 1.5
_BATCH_EXTRA = 16
# A batch that finds less than this share of the missing pivots doubles the later ones, since each
# batch costs a pass over all the columns that are waiting.
_POOR_YIELD = 0.1
# Weights are cut off at this many bits below the largest, to stay within the range of a double.
_WEIGHT_BITS = 300.0


@dataclass(frozen=True, eq=False)
class Factor:
    """A triangular factor without its diagonal, in compressed columns, one per pivot."""

    start: Indices
    index: NDArray[np.int32]
    value: Floats
    residue: Residues

    @classmethod
    def empty(cls) -> Factor:
        return cls(np.zeros(1, np.int64), np.empty(0, np.int32), np.empty(0), np.empty(0, "u8"))

    def leading(self, count: int) -> Factor:
        end = self.start[count]
        return Factor(
            self.start[: count + 1], self.index[:end], self.value[:end], self.residue[:end]
        )

    def beside(self, other: Factor) -> Factor:
        start = np.concatenate([self.start, other.start[1:] + len(self.index)])
        if not len(other.index) or not len(self.index):
            return replace(self if len(self.index) else other, start=start)
        return Factor(
            start,
            np.concatenate([self.index, other.index]),
            np.concatenate([self.value, other.value]),
            np.concatenate([self.residue, other.residue]),
        )


class LUFactorisation:
    """The LU factors of a basis B, the square submatrix of `matrix` on `rows` and `columns`.

    Pivot k is in row `rows[k]` and column `columns[k]`. With the pivots on the diagonal of D,
    B = (L + D) D⁻¹ (D + U). The rank may be below the number of rows of the matrix.

    Solves take doubles, for the scaled matrix, or residues, for the matrix itself. With `pivots`,
    B is the block of the first `pivots.stop` pivots, and the vector that is indexed by pivot has
    entries for that range alone: earlier ones are zero on input, and not computed on output.

    `meter` counts the work of `extend`, which raises `WorkLimitError` at the meter's limit.
    """

    def __init__(self, matrix: ModularMatrix, threshold: float = PIVOT_THRESHOLD) -> None:
        self.matrix = matrix
        self.rows: Indices = np.empty(0, dtype=np.int64)
        self.columns: Indices = np.empty(0, dtype=np.int64)
        self.lower = self.upper = Factor.empty()
        self.inverse_value: Floats = np.empty(0)
        self.inverse_residue: Residues = np.empty(0, dtype=np.uint64)
        # The number of each row's pivot, or -1 for a row without one.
        self.pivot_of_row: Indices = np.full(matrix.exact.rows, -1)
        self.meter = WorkMeter()
        self._threshold = threshold
        self._stable_thresholds: tuple[float, ...] = _STABLE_THRESHOLDS
        self._in_order = np.arange(matrix.exact.rows)

    @property
    def rank(self) -> int:
        return len(self.rows)

    def extend(self, columns: Indices, log2_weights: Floats | None = None) -> None:
        """Add columns to the basis until it spans all those given, preferring large weights."""
        weights = np.zeros(len(columns)) if log2_weights is None else log2_weights
        self._extend(columns, weights, self._threshold)

    def extend_stably(self, columns: Indices, log2_weights: Floats) -> None:
        """`extend`, and again with a higher threshold if the weighted tableau has large entries.

        A threshold bounds each step, but along a chain of pivots, as on a grid, the entries of
        B⁻¹A can still grow exponentially.
        """
        first = self.rank
        for threshold in self._stable_thresholds:
            self._truncate(first)
            self._extend(columns, log2_weights, threshold)
            if self.rank == first or self._growth(columns, log2_weights, first) <= _MOST_GROWTH:
                return
        # Later columns are reduced by these pivots, whose growth no threshold can then undo.
        self._stable_thresholds = _STABLE_THRESHOLDS[:1]

    def solve(self, rhs: Numbers, pivots: range | None = None) -> Numbers:
        """FTRAN: B⁻¹ rhs, from a vector indexed by row to one indexed by pivot."""
        pivots = range(self.rank) if pivots is None else pivots
        work = rhs.copy()
        self._triangular_solve(scatter, work, self.lower, 0, pivots.stop)
        work = work[self.rows[: pivots.stop]]
        self._triangular_solve(scatter, work, self.upper, pivots.stop - 1, pivots.start - 1)
        return work[pivots.start :]

    def solve_transposed(self, rhs: Numbers, pivots: range | None = None) -> Numbers:
        """BTRAN: B⁻ᵀ rhs, from a vector indexed by pivot to one by row, 0 in unpivoted rows."""
        pivots = range(self.rank) if pivots is None else pivots
        work = np.zeros(pivots.stop, dtype=rhs.dtype)
        work[pivots.start :] = rhs
        self._triangular_solve(gather, work, self.upper, pivots.start, pivots.stop)
        result = np.zeros(len(self.pivot_of_row), dtype=rhs.dtype)
        result[self.rows[: pivots.stop]] = work
        self._triangular_solve(gather, result, self.lower, pivots.stop - 1, -1)
        return result

    def columns_to_span(self, rhs: Residues) -> int:
        """The least k such that the first k basic columns span rhs, or rank + 1 if none does."""
        work = rhs.copy()
        self._triangular_solve(scatter, work, self.lower, 0, self.rank)
        pivots = self.pivot_of_row[work != 0]
        return self.rank + 1 if (pivots < 0).any() else int(pivots.max(initial=-1)) + 1

    def _extend(self, columns: Indices, log2_weights: Floats, threshold: float) -> None:
        waiting, factor = np.arange(len(columns)), _BATCH_FACTOR
        while len(waiting) and self.rank < len(self.pivot_of_row):
            if self.rank:
                waiting = waiting[self._is_outside_span(columns[waiting])]
            rank, missing = self.rank, len(self.pivot_of_row) - self.rank
            is_taken = largest(log2_weights[waiting], int(factor * missing) + _BATCH_EXTRA)
            batch, waiting = waiting[is_taken], waiting[~is_taken]
            if len(batch):
                self._eliminate_batch(columns[batch], _weights(log2_weights[batch]), threshold)
            if self.rank - rank < _POOR_YIELD * missing:
                factor *= 2

    def _growth(self, columns: Indices, log2_weights: Floats, first: int) -> float:
        """The largest norm of a row of the columns' weighted tableau, from pivot `first` on.

        It is estimated by the FTRAN of one random combination.
        """
        weight = np.zeros(self.matrix.exact.columns)
        weight[columns] = _weights(log2_weights)
        combination = self.matrix.times(columns, weight[columns] * (uniform(len(columns), 0) - 0.5))
        with np.errstate(all="ignore"):
            image = self.solve(combination, range(first, self.rank)) / weight[self.columns[first:]]
        return float(np.abs(image).max())

    def _truncate(self, rank: int) -> None:
        """Keep only the first `rank` pivots."""
        self.pivot_of_row[self.rows[rank:]] = -1
        self.rows, self.columns = self.rows[:rank], self.columns[:rank]
        self.lower, self.upper = self.lower.leading(rank), self.upper.leading(rank)
        self.inverse_value = self.inverse_value[:rank]
        self.inverse_residue = self.inverse_residue[:rank]

    def _triangular_solve(
        self, kernel: Any, x: NDArray[Any], factor: Factor, first: int, stop: int
    ) -> None:
        position = self.rows if factor is self.lower else self._in_order
        if x.dtype == np.uint64:
            numbers: tuple[Any, Any] = factor.residue, self.inverse_residue
        else:
            numbers = factor.value, self.inverse_value
        kernel(x, position, factor.start, factor.index, *numbers, first, stop, self.matrix.prime)

    def _is_outside_span(self, columns: Indices) -> NDArray[np.bool_]:
        """Which columns the basis does not span, by one random vector orthogonal to the basis."""
        probe = random_residues(len(self.pivot_of_row), self.rank)
        probe[self.rows] = 0
        self._triangular_solve(gather, probe, self.lower, self.rank - 1, -1)
        return np.asarray(self.matrix.transposed_times(columns, probe) != 0)

    def _eliminate_batch(self, columns: Indices, weight: Floats, threshold: float) -> None:
        """Eliminate these columns, and append the pivots found among them to the factors."""
        state = Elimination(len(self.pivot_of_row), weight, threshold, self.matrix.prime)
        load_reduced(state, self, columns)
        eliminate_singletons(state)
        for stage in (eliminate_sparse, eliminate_dense):
            if not state.is_finished:
                stage(state, self.meter)
        self._append(state, columns)

    def _append(self, done: Elimination, columns: Indices) -> None:
        rows, chosen, values, residues = done.diagonal()
        self.pivot_of_row[rows] = self.rank + np.arange(len(rows))
        self.rows = np.concatenate([self.rows, rows])
        self.columns = np.concatenate([self.columns, columns[chosen]])
        self.lower = self.lower.beside(Factor(*done.lower_columns()))
        self.upper = self.upper.beside(Factor(*done.upper_columns(self.pivot_of_row)))
        with np.errstate(all="ignore"):
            self.inverse_value = np.concatenate([self.inverse_value, 1 / values])
        self.inverse_residue = np.concatenate(
            [self.inverse_residue, inverses(residues, self.matrix.prime)]
        )


def _weights(log2_weights: Floats) -> Floats:
    return np.asarray(np.exp2(np.maximum(log2_weights - log2_weights.max(), -_WEIGHT_BITS)))
