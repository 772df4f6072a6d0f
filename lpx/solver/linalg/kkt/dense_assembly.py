"""A Θ Aᵀ as one matrix product, for an A that is dense but for its singleton columns."""

from __future__ import annotations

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
    """Forms the normal equations of the sparse columns Aₛ, given their values."""

    def __init__(self, structure: Structure, value: Floats) -> None:
        entries, rows = structure.sparse, structure.layout.size
        is_long = np.diff(entries.start) > 1
        in_long, self._long = is_long[entries.column], np.flatnonzero(is_long)
        self._matrix = np.zeros((rows, len(self._long)))
        position = (np.cumsum(is_long) - 1)[entries.column[in_long]]
        self._matrix[entries.row[in_long], position] = value[in_long]

    @classmethod
    def if_cheaper(cls, structure: Structure, value: Floats) -> DenseAssembly | None:
        lengths = np.diff(structure.sparse.start).astype(float)
        dense = structure.layout.size**2 * (
            _DENSE_COST * np.count_nonzero(lengths > 1) + _COPY_COST
        )
        return cls(structure, value) if max(dense, _LEAST_WORK) < lengths @ lengths else None

    def product(self, theta: Floats) -> Floats:
        """Aₛ Θ Aₛᵀ, which is right off its diagonal."""
        scaled = self._matrix * np.sqrt(theta[self._long])
        return scaled @ scaled.T
