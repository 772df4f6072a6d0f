"""The product-form update of an LU factorisation in doubles: B = L U E₁ E₂ ⋯.

Each basis exchange appends an eta matrix E, the identity with one column replaced, as in Dantzig
and Orchard-Hays's product form of the inverse. L and U never change. Nothing here is exact, and the
caller must refactorise after `MOST_UPDATES` exchanges.
"""

import numpy as np

from lpx.core.arrays import Floats
from lpx.solver.linalg.lu._updates import EtaFile
from lpx.solver.linalg.lu.factorisation import LUFactorisation

# The refactorisation interval. After this many exchanges the eta matrices slow the solves by more
# than new factors would cost, and rounding errors have grown.
MOST_UPDATES = 100


class UpdatedLU:
    """The LU factors of a basis, with an eta file for the exchanges made since.

    Basis position k holds column `columns[k]` of the scaled matrix. There may be fewer positions
    than rows.
    """

    def __init__(self, lu: LUFactorisation) -> None:
        self.columns = lu.columns.copy()
        self._matrix = lu.matrix
        self._etas = EtaFile(lu, MOST_UPDATES)

    @property
    def updates(self) -> int:
        return self._etas.updates

    @property
    def needs_refactorisation(self) -> bool:
        """Whether the eta file is full, so that the next exchange needs a refactorisation."""
        return self.updates == MOST_UPDATES

    def solve(self, rhs: Floats) -> Floats:
        """FTRAN: B⁻¹ rhs, from a vector indexed by row to one indexed by basis position."""
        return self._etas.solve(rhs)

    def solve_transposed(self, rhs: Floats) -> Floats:
        """BTRAN: B⁻ᵀ rhs, from a vector indexed by basis position to one indexed by row."""
        return self._etas.solve_transposed(rhs)

    def ftran(self, column: int) -> Floats:
        """FTRAN of a column a of the matrix: B⁻¹a, its column of the tableau."""
        matrix = self._matrix
        entries = slice(matrix.exact.start[column], matrix.exact.start[column + 1])
        dense = np.zeros(matrix.exact.rows)
        dense[matrix.exact.index[entries]] = matrix.values[entries]
        return self.solve(dense)

    def replace(self, position: int, column: int, eta: Floats) -> None:
        """Exchange the column into the position. `eta` is `ftran(column)`, and nonzero there."""
        self._etas.append(position, eta)
        self.columns[position] = column
