"""A Θ Aᵀ as one matrix product, for an A that is dense but for its singleton columns."""

import numpy as np

from lpx.core.arrays import Floats
from lpx.solver.linalg.kkt.structure import Structure


class DenseAssembly:
    """Forms the normal equations of the sparse columns Aₛ, given their values."""

    def __init__(self, structure: Structure, value: Floats) -> None:
        entries, rows = structure.sparse, structure.layout.size
        is_long = np.diff(entries.start) > 1
        in_long, self._long = is_long[entries.column], np.flatnonzero(is_long)
        self._matrix = np.zeros((rows, len(self._long)))
        position = (np.cumsum(is_long) - 1)[entries.column[in_long]]
        self._matrix[entries.row[in_long], position] = value[in_long]

    def product(self, theta: Floats) -> Floats:
        """Aₛ Θ Aₛᵀ, which is right off its diagonal."""
        scaled = self._matrix * np.sqrt(theta[self._long])
        return scaled @ scaled.T
