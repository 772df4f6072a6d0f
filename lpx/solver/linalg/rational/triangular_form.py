"""The block triangular form of a square matrix, in which small blocks are made triangular too."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lpx.core.arrays import ONE, Indices, Mask, Rationals, filled
from lpx.core.matrix import SparseMatrix
from lpx.solver.linalg.rational._bareiss import column_bits, inverses
from lpx.solver.linalg.rational._structure import block_triangular_form

# A block of up to this many rows is inverted in less time than lifting takes to set up.
MOST_INVERTED_ROWS = 12
# So is one of up to this many, if all its minors together have no more than so many bits.
MOST_SHORT_ROWS = 32
MOST_BITS = 2_000_000


class Singular(ArithmeticError):
    """The matrix has no inverse."""

    def __init__(self) -> None:
        super().__init__("the matrix is singular")


@dataclass(frozen=True, eq=False)
class TriangularForm:
    """An upper triangular `matrix`, but for its large diagonal blocks, that stands for a square A.

    Row i of A is its row `row_at[i]`, and column j its column `column_at[j]`. A small block S of A
    is replaced by the triangle [[−d I, d S⁻¹], [0, I]], whose new unknowns are S x.
    """

    matrix: SparseMatrix
    row_at: Indices
    column_at: Indices
    large_blocks: list[range]

    @classmethod
    def of(cls, square: SparseMatrix) -> TriangularForm:
        is_square = square.rows == square.columns
        if not (order := is_square and block_triangular_form(square.start, square.index)):
            raise Singular
        rows, columns, bounds = order
        sizes = np.diff(bounds)
        is_large = _are_large(square, columns, bounds)
        is_small = (sizes > 1) & ~is_large
        block, added = np.repeat(np.arange(len(sizes)), sizes), sizes * is_small
        row_position = np.arange(square.rows) + np.cumsum(added)[block]
        column_position = row_position - added[block]
        row_rank, column_rank = np.argsort(rows), np.argsort(columns)
        i, j = row_rank[square.index], column_rank[square.column_of]
        entries: tuple[np.ndarray, ...] = row_position[i], column_position[j], square.value
        if len(small := np.flatnonzero(is_small[block])):
            inside = (block[i] == block[j]) & is_small[block[i]]
            at = np.searchsorted(small, i[inside]), np.searchsorted(small, j[inside])
            blocks = SparseMatrix.from_entries((len(small),) * 2, *at, square.value[inside])
            new = _triangles(blocks, sizes[is_small], column_position[small], row_position[small])
            kept = (part[~inside] for part in entries)
            entries = tuple(np.concatenate(pair) for pair in zip(kept, new, strict=True))
        size = square.rows + len(small)
        large = np.flatnonzero(is_large)
        firsts = row_position[bounds[large]]
        return cls(
            SparseMatrix.from_entries((size, size), *entries),
            row_position[row_rank],
            column_position[column_rank],
            list(map(range, firsts, firsts + sizes[large])),
        )

    def diagonal_block(self, block: range) -> SparseMatrix:
        stored = slice(self.matrix.start[block.start], self.matrix.start[block.stop])
        row, column = self.matrix.index[stored], self.matrix.column_of[stored]
        inside = row >= block.start
        at = row[inside] - block.start, column[inside] - block.start
        return SparseMatrix.from_entries((len(block),) * 2, *at, self.matrix.value[stored][inside])


def _are_large(square: SparseMatrix, columns: Indices, bounds: Indices) -> Mask:
    """Which blocks are left to lifting. Block k has the `columns` between `bounds` k and k + 1."""
    sizes = np.diff(bounds)
    is_large: Mask = sizes > MOST_INVERTED_ROWS
    if (is_middling := is_large & (sizes <= MOST_SHORT_ROWS)).any():
        bits = np.add.reduceat(column_bits(square.start, square.value)[columns], bounds[:-1])
        is_large[is_middling] = (bits * sizes**2)[is_middling] > MOST_BITS
    return is_large


def _triangles(
    blocks: SparseMatrix, sizes: Indices, first: Indices, second: Indices
) -> tuple[Indices, Indices, Rationals]:
    """The entries of [[−d I, d S⁻¹], [0, I]] for each block S, with its halves at these places."""
    found = inverses(sizes, blocks.start, blocks.index, blocks.value)
    if found is None:
        raise Singular
    row, column, numerators, denominators = found
    return (
        np.concatenate([first, first[row], second]),
        np.concatenate([first, second[column], second]),
        np.concatenate([-denominators, numerators, filled(len(second), ONE)]),
    )
