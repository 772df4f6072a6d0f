"""Supernodal Cholesky factorisation of the normal equations, in double-double to quad-double.

Normal equations square the condition number, so they may need twice the digits of their data. All
numbers from the right-hand side to dx are therefore floating-point expansions, of as many *limbs*
as the factor's. Only Θ = H⁻¹ is in doubles, which perturbs H by no more than its own rounding did.
As in `double_cholesky.py`, a row whose pivot is all rounding error is dropped.
"""

import numpy as np

from lpx.core.arrays import Floats
from lpx.solver.linalg._products import Product, Slices
from lpx.solver.linalg.double_double import from_limbs, to_limbs
from lpx.solver.linalg.kkt._expansion_cholesky import ExpansionFactor, ExpansionMatrix
from lpx.solver.linalg.kkt.structure import Structure
from lpx.solver.linalg.number_types import NumberType, Reals

# A pivot below 2^−(this times the limbs) of its diagonal entry has no correct digit.
_LIMB_BITS = 50
# An entry whose row is eliminated before its column adds a share of a² θ to the diagonal, for the
# reasons given in `double_cholesky.py`. The share is this power of the pivot floor, as it is there.
_EARLY_SHIFT_POWER = 0.8


class ExpansionCholesky:
    """A `KKTFactorisation` for a matrix in doubles or double-double, with H and R in doubles."""

    def __init__(self, structure: Structure, value: Reals, limbs: int) -> None:
        self._structure, self._limbs = structure, limbs
        self._pivot_floor = 2.0 ** (-_LIMB_BITS * limbs)
        expansions, sparse, whole = to_limbs(value, limbs), structure.sparse, structure.whole
        size, columns = structure.layout.size, len(whole.start) - 1
        self._sparse = ExpansionMatrix(
            Slices(size, sparse.start, sparse.row), expansions.take(sparse.stored, axis=0)
        )
        self._transpose = ExpansionMatrix(
            Slices(size, whole.start, whole.row, is_transposed=True), expansions
        )
        self._diagonal_slices = Slices(columns, np.arange(columns + 1), np.arange(columns))
        squares, is_early = expansions[:, 0] ** 2, structure.is_early
        self._late_squares, self._early_squares = (
            Product(size, whole.start, whole.row, squares * is_counted)
            for is_counted in (~is_early, is_early)
        )
        self._factor = ExpansionFactor(structure, expansions)

    def factorise(self, h: Floats, r: Floats) -> None:
        self._theta = theta = 1 / h
        self._weights = ExpansionMatrix(self._diagonal_slices, to_limbs(theta, self._limbs))
        self._diagonal = self._late_squares.times(theta)
        shift = self._pivot_floor**_EARLY_SHIFT_POWER * self._early_squares.times(theta)
        shift += self._structure.by_node(r, -h)
        self._factor.factorise(theta, shift, self._pivot_floor * self._diagonal)

    def cancellation(self) -> float:
        """The largest ratio of a diagonal entry to its pivot, among the rows that were kept."""
        return float((self._diagonal * self._factor.inverse_roots() ** 2).max(initial=1))

    def solve(self, f: Reals, g: Reals, wanted: NumberType) -> tuple[Reals, Reals]:
        structure = self._structure
        unknown, f = to_limbs(structure.by_node(g, f), self._limbs), to_limbs(f, self._limbs)
        weighted = np.zeros_like(f)
        self._weights.add_product(weighted, f)
        self._sparse.add_product(unknown, weighted)
        self._factor.solve(unknown)
        scaled_dx = -f
        self._transpose.add_product(scaled_dx, unknown)
        dx, dy = (
            self._theta * from_limbs(scaled_dx),
            from_limbs(unknown.take(structure.row_node, axis=0)),
        )
        return wanted.rounded(dx), wanted.rounded(dy)
