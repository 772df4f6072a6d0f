"""A sparse matrix of exact numbers."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lpx.core._sparse import entries_in_columns, entries_in_rows, grouped
from lpx.core.arrays import ONE, Indices, Rationals, filled, rationals, support_of
from lpx.core.vector import SparseSums, Vector


@dataclass(frozen=True, eq=False)
class SparseMatrix:
    """A matrix in compressed sparse column (CSC) form.

    Column j has `value[k]` in row `index[k]`, for start[j] ≤ k < start[j + 1]. No stored value is
    zero and no row occurs twice in a column. Rows come in any order.
    """

    rows: int
    start: Indices
    index: Indices
    value: Rationals

    @classmethod
    def from_entries(
        cls, shape: tuple[int, int], row: Indices, column: Indices, value: Rationals
    ) -> SparseMatrix:
        """Build from distinct positions in any order. Zeros are left out."""
        kept = support_of(value)
        order, start = grouped(column[kept], shape[1])
        kept = kept[order]
        return cls(shape[0], start, np.asarray(row[kept], np.int64), value[kept])

    @classmethod
    def from_dense(cls, table: Any) -> SparseMatrix:
        dense = np.array(table, dtype=object)
        row, column = np.nonzero(dense)
        return cls.from_entries(dense.shape, row, column, rationals(dense[row, column]))

    @classmethod
    def unit_columns(cls, rows: int, at: Indices, value: Any = ONE) -> SparseMatrix:
        """The columns `value` · eᵢ for each row i in `at`, such as slack columns."""
        return cls(rows, np.arange(len(at) + 1), at.astype(np.int64), filled(len(at), value))

    @property
    def columns(self) -> int:
        return len(self.start) - 1

    @property
    def nonzeros(self) -> int:
        return len(self.index)

    @cached_property
    def column_of(self) -> Indices:
        """The column of each stored entry."""
        return np.arange(self.columns).repeat(self.start[1:] - self.start[:-1])

    @cached_property
    def transposed(self) -> SparseMatrix:
        order, start = grouped(self.index, self.rows)
        return SparseMatrix(self.columns, start, self.column_of[order], self.value[order])

    def entries_of(self, columns: Indices) -> tuple[Indices, Indices]:
        """The indices of these columns' entries in `index` and `value`, and their own `start`."""
        return entries_in_columns(self.start, columns)

    def take_columns(self, columns: Indices) -> SparseMatrix:
        entries, start = self.entries_of(columns)
        return SparseMatrix(self.rows, start, self.index[entries], self.value[entries])

    def take_rows(self, rows: Indices) -> SparseMatrix:
        """The matrix of the given distinct rows, numbered in that order."""
        entries, start, index = entries_in_rows(self.start, self.index, self.rows, rows)
        return SparseMatrix(len(rows), start, index, self.value[entries])

    def beside(self, other: SparseMatrix) -> SparseMatrix:
        """The block matrix [self other]."""
        return SparseMatrix(
            self.rows,
            np.concatenate([self.start, other.start[1:] + self.nonzeros]),
            np.concatenate([self.index, other.index]),
            np.concatenate([self.value, other.value]),
        )

    def with_empty_columns(self, count: int) -> SparseMatrix:
        start = np.append(self.start, np.full(count, self.nonzeros))
        return SparseMatrix(self.rows, start, self.index, self.value)

    def to_dense(self) -> Rationals:
        dense = filled(self.rows * self.columns).reshape(self.rows, self.columns)
        dense[self.index, self.column_of] = self.value
        return dense

    def row_sums(self, x: Vector) -> SparseSums:
        """A x, not yet formed."""
        return x.sums(self.rows, self.index, self.column_of, self.value)

    def column_sums(self, y: Vector) -> SparseSums:
        """Aᵀ y, not yet formed."""
        return y.sums(self.columns, self.column_of, self.index, self.value)

    def product(self, x: Vector) -> Vector:
        """A x. If x has one divisor, the product has the same."""
        return _divided_like(x, self.row_sums(x).values())

    def transposed_product(self, y: Vector) -> Vector:
        """Aᵀ y. If y has one divisor, the product has the same."""
        return _divided_like(y, self.column_sums(y).values())

    def residual(self, rhs: Rationals, x: Vector) -> Vector:
        """rhs − A x."""
        return x.subtracted_from(rhs, self.index, self.column_of, self.value)

    def transposed_residual(self, cost: Rationals, y: Vector) -> Vector:
        """cost − Aᵀ y."""
        return y.subtracted_from(cost, self.column_of, self.index, self.value)

    def times(self, x: Rationals) -> Rationals:
        """A x, with each entry in lowest terms."""
        return self.product(Vector.of(x)).reduced()

    def transposed_times(self, y: Rationals) -> Rationals:
        """Aᵀ y, with each entry in lowest terms."""
        return self.transposed_product(Vector.of(y)).reduced()


def _divided_like(x: Vector, product: Vector) -> Vector:
    return product if x.has_blocks else Vector(product.dividends, x.divisors)
