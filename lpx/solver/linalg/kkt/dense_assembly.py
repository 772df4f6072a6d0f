"""A Θ Aᵀ as one matrix product, for an A that is dense but for its singleton columns."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from lpx.core.arrays import Floats
from lpx.solver.linalg.kkt.structure import Structure

# A multiplication in a dense product costs this share of one in a sparse assembly.
_DENSE_COST = 0.08
# Copying an entry of the product into its panel costs this many.
_COPY_COST = 4
# Below so many multiplications either takes no time.
_LEAST_WORK = 1e6


class DenseAssembly:
    """Fills a factor's panels with the normal equations of A's columns outside the border."""

    def __init__(self, structure: Structure, value: Floats) -> None:
        layout, entries, rows = structure.layout, structure.sparse, structure.rows
        is_long = np.diff(structure.sparse_start) > 1
        in_long, self._long = is_long[entries.column], np.flatnonzero(is_long)
        self._matrix = np.zeros((rows, len(self._long)))
        position = (np.cumsum(is_long) - 1)[entries.column[in_long]]
        self._matrix[entries.row[in_long], position] = value[in_long]
        self._singletons = entries.row[~in_long], entries.column[~in_long], value[~in_long] ** 2
        panels = zip(
            np.split(layout.row, layout.row_start[1:-1]), pairwise(layout.first), strict=True
        )
        grids = [np.meshgrid(pattern, np.arange(*columns)) for pattern, columns in panels]
        row, column = (np.concatenate([grid[k].ravel() for grid in grids]) for k in (0, 1))
        self._offsets = np.flatnonzero((column <= row) & (row < rows))
        self._sources = (column * rows + row)[self._offsets]

    @classmethod
    def if_cheaper(cls, structure: Structure, value: Floats) -> DenseAssembly | None:
        lengths = np.diff(structure.sparse_start).astype(float)
        dense = structure.rows**2 * (_DENSE_COST * np.count_nonzero(lengths > 1) + _COPY_COST)
        return cls(structure, value) if max(dense, _LEAST_WORK) < lengths @ lengths else None

    def assemble(self, theta: Floats, values: Floats) -> None:
        scaled = self._matrix * np.sqrt(theta[self._long])
        normal, (row, column, squares) = scaled @ scaled.T, self._singletons
        normal[np.diag_indices_from(normal)] += np.bincount(
            row, squares * theta[column], len(normal)
        )
        values[self._offsets] = normal.ravel()[self._sources]
