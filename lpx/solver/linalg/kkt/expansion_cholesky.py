"""Supernodal Cholesky factorisation of the normal equations, in double-double to quad-double.

Normal equations square the condition number, so they may need twice the digits of their data. All
numbers from the right-hand side to dx are therefore floating-point expansions, of as many *limbs*
as the factor's. Only Θ = H⁻¹ is in doubles, which perturbs H by no more than its own rounding did.
As in `double_cholesky.py`, a row whose pivot is all rounding error is dropped.
"""

import numpy as np

from lpx.core.arrays import Floats
from lpx.solver.linalg.double_double import from_limbs, to_limbs
from lpx.solver.linalg.kkt._expansion_cholesky import ExpansionFactor, add_product
from lpx.solver.linalg.kkt.structure import Structure
from lpx.solver.linalg.number_types import NumberType, Reals

# A pivot below 2^−(this times the limbs) of its diagonal entry has no correct digit.
_LIMB_BITS = 50
# With a border, each diagonal entry grows by a share of that entry of the full A Θ Aᵀ, or a row
# that has entries in dense columns only would be dropped. The share is this power of the pivot
# floor, as in doubles.
_BORDER_SHIFT_POWER = 0.8


class ExpansionCholesky:
    """A `KKTFactorisation` for a matrix in doubles or double-double, with H and R in doubles."""

    def __init__(self, structure: Structure, value: Reals, limbs: int) -> None:
        self._structure, self._limbs = structure, limbs
        self._pivot_floor = 2.0 ** (-_LIMB_BITS * limbs)
        self._sparse, self._border = (
            to_limbs(value[entries.stored], limbs)
            for entries in (structure.sparse, structure.border)
        )
        self._by_rows = self._sparse[structure.normal.stored]
        self._factor = ExpansionFactor(structure.layout, limbs)

    def factorise(self, h: Floats, r: Floats) -> None:
        structure, sparse, border = self._structure, self._structure.sparse, self._structure.border
        self._theta = theta = 1 / h
        self._weighted = np.zeros_like(self._sparse)
        each, weights = np.arange(len(self._sparse)), to_limbs(theta, self._limbs)
        add_product(self._weighted, structure.sparse_start, each, self._sparse, weights)
        squares = self._sparse[:, 0] * self._weighted[:, 0]
        diagonal = np.bincount(sparse.row, squares, structure.layout.size).astype(float)
        self._diagonal = diagonal
        shift = np.concatenate([r[structure.order], -h[structure.dense]])
        if len(structure.dense):
            squares = self._border[:, 0] ** 2 * theta[border.column]
            full_diagonal = diagonal + np.bincount(border.row, squares, len(diagonal))
            shift += self._pivot_floor**_BORDER_SHIFT_POWER * full_diagonal
        self._factor.reset(shift)
        self._factor.put(structure.border_node, border.row, self._border)
        self._factor.add_normal_matrix(structure.normal, self._sparse, self._weighted)
        self._factor.factorise(self._pivot_floor * diagonal)

    def cancellation(self) -> float:
        """The largest ratio of a diagonal entry to its pivot, among the rows that were kept."""
        return float((self._diagonal * self._factor.inverse_roots() ** 2).max(initial=1))

    def solve(self, f: Reals, g: Reals, wanted: NumberType) -> tuple[Reals, Reals]:
        structure, normal, rows = self._structure, self._structure.normal, self._structure.rows
        unknown = to_limbs(np.concatenate([g[structure.order], f[structure.dense]]), self._limbs)
        f = to_limbs(f, self._limbs)
        add_product(unknown, structure.sparse_start, structure.sparse.row, self._weighted, f)
        self._factor.solve(unknown)
        scaled_dx = -f
        add_product(scaled_dx, normal.row_start, normal.column, self._by_rows, unknown[:rows])
        dx, solution = self._theta * from_limbs(scaled_dx), from_limbs(unknown)
        dx[structure.dense] = solution[rows:]
        return wanted.rounded(dx), wanted.rounded(solution[structure.position])
