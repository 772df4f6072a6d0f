"""Symbolic analysis of the KKT system of a matrix A, which serves all values and precisions.

    −H dx + Aᵀ dy = f
     A dx + R dy  = g

The *sparse* columns Aₛ are eliminated first, with Θ = H⁻¹. The columns that `plan.py` has *kept*
are ordered together with the rows, in the quasi-definite matrix

    ⎡ Aₛ Θₛ Aₛᵀ + R   Aₖ ⎤
    ⎣ Aₖᵀ            −Hₖ ⎦

That is the normal equations if no column is kept, and the augmented system if all are.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lpx.core._sparse import grouped
from lpx.core.arrays import Indices, Mask
from lpx.solver.linalg.kkt._symbolic import tail_patterns
from lpx.solver.linalg.kkt.plan import planner_of
from lpx.solver.linalg.number_types import Reals


@dataclass(frozen=True, eq=False)
class Pattern:
    """A pattern in compressed columns. Entry k has its value at `stored[k]` of another array."""

    start: Indices
    row: Indices
    stored: Indices

    @classmethod
    def of(cls, columns: int, row: Indices, column: Indices, stored: Indices) -> "Pattern":
        """The pattern of a list of entries. Those of one column keep their order."""
        moved, start = grouped(column, columns)
        return cls(start, row[moved], stored[moved])

    @cached_property
    def column(self) -> Indices:
        return np.repeat(np.arange(len(self.start) - 1), np.diff(self.start))


@dataclass(frozen=True, eq=False)
class Terms:
    """The entries of a pattern, grouped by their *tails*: their columns' rows from them down.

    The tails that begin in row i are `tail_start[i]` ≤ t < `tail_start[i + 1]`. Tail t has
    `length[t]` rows, and the entries `term_start[t]` ≤ k < `term_start[t + 1]`. Entry k is number
    `stored[k]` of the pattern, in `column[k]`.
    """

    tail_start: NDArray[np.int32]
    term_start: NDArray[np.int32]
    length: NDArray[np.int32]
    stored: NDArray[np.int32]
    column: NDArray[np.int32]

    @classmethod
    def of(cls, rows: int, pattern: Pattern) -> "Terms":
        """Each column's rows must be sorted."""
        by_rows, start = grouped(pattern.row, rows)
        tail, tail_start = tail_patterns(start, pattern.column[by_rows], len(pattern.start) - 1)
        moved, term_start = grouped(tail, tail_start[-1])
        stored = by_rows[moved]
        first = stored[term_start[:-1]]
        length = pattern.start[1:][pattern.column[first]] - first
        parts = tail_start, term_start, length, stored, pattern.column[stored]
        return cls(*(part.astype(np.int32) for part in parts))


class Structure:
    """The layout of the factor, and A's entries by their nodes in it.

    Row i of A is node `row_node[i]`, and column `kept[k]` is node `kept_node[k]`. `whole` is A, and
    `sparse` is Aₛ with sorted rows, both with A's columns and a row for each node. `terms` are the
    entries of `sparse`, grouped for assembly. `coupling` has Aₖ's entries in the lower triangle.
    If `is_dense`, Aₛ Θₛ Aₛᵀ is best formed as a product of dense matrices.
    """

    def __init__(self, rows: int, start: Indices, index: Indices) -> None:
        plan, columns = planner_of(rows, start, index).plan, len(start) - 1
        self.layout, self.kept = plan.layout, np.flatnonzero(plan.split.is_kept)
        self.is_dense = plan.split.is_dense
        size, node = self.layout.size, np.argsort(self.layout.order)
        self.row_node, self.kept_node = node[:rows], node[rows:]
        self.whole = whole = Pattern(start, node[index], np.arange(len(index)))
        in_kept = plan.split.is_kept[whole.column]

        stored = np.flatnonzero(~in_kept)
        stored = stored[grouped(whole.row[stored], size)[0]]
        self.sparse = Pattern.of(columns, whole.row[stored], whole.column[stored], stored)
        self.terms = Terms.of(size, self.sparse)

        stored = np.flatnonzero(in_kept)
        ends = whole.row[stored], np.repeat(self.kept_node, np.diff(start)[self.kept])
        self.coupling = Pattern.of(size, np.maximum(*ends), np.minimum(*ends), stored)

    @cached_property
    def is_early(self) -> Mask:
        """For each entry of A, whether its row is eliminated before its column."""
        column_node = np.full(len(self.whole.start) - 1, -1)
        column_node[self.kept] = self.kept_node
        return np.asarray(self.whole.row < column_node[self.whole.column])

    def by_node(self, of_rows: Reals, of_columns: Reals) -> Reals:
        """A vector with each node's entry of one of these."""
        return np.concatenate([of_rows, of_columns[self.kept]])[self.layout.order]
