"""Supernodal Cholesky factorisation of the KKT system's normal equations, in doubles.

A pivot no larger than the rounding error of its diagonal entry marks a row that depends on earlier
ones, at least under the present weights Θ. That row is dropped, and its dy is zero. The matrix is
described in `structure.py`.

A kept column's dx comes from the first equation like any other's, and not from its own unknown. So
all errors of the factor show in the second equation, where the caller refines them away.
"""

import numpy as np

from lpx.core.arrays import Floats
from lpx.solver.linalg._products import Product
from lpx.solver.linalg.kkt._double_cholesky import DoubleFactor
from lpx.solver.linalg.kkt.dense_assembly import DenseAssembly
from lpx.solver.linalg.kkt.structure import Structure
from lpx.solver.linalg.number_types import NumberType

# A pivot below this share of its diagonal entry has no correct digit.
_PIVOT_FLOOR = 1e-15
# Static regularisation: diagonal entries grow by this share. A pivot that is all rounding error
# would otherwise pass the floor now and then, and blow up the rows below it. The caller's iterative
# refinement removes the error.
_SHIFT = 1e-14
# The share of a² θ for an entry whose row is eliminated before its column. That adds a²/pivot to
# the column's H, and the rounding error of the sum must stay well below H. A row that has entries
# in such columns only would even be dropped.
_EARLY_SHIFT = 1e-12


class DoubleCholesky:
    """A `KKTFactorisation` for a matrix in doubles. Every number type passed to it is doubles."""

    def __init__(self, structure: Structure, value: Floats) -> None:
        self._structure, size = structure, structure.layout.size
        sparse, whole = structure.sparse, structure.whole
        self._matrix = Product(size, whole.start, whole.row, value)
        self._sparse = Product(size, sparse.start, sparse.row, value[sparse.stored])
        share = np.where(structure.is_early, _EARLY_SHIFT, _SHIFT)
        share[sparse.stored] += 1
        self._diagonal = Product(size, whole.start, whole.row, share * value**2)
        self._dense = DenseAssembly(structure, value[sparse.stored]) if structure.is_dense else None
        self._factor = DoubleFactor(structure, value)

    def factorise(self, h: Floats, r: Floats) -> None:
        self._theta = theta = 1 / h
        diagonal = self._diagonal.times(theta)
        floor = _PIVOT_FLOOR * diagonal
        diagonal += self._structure.by_node(r, -h)
        product = None if self._dense is None else self._dense.product(theta)
        self._factor.factorise(theta, diagonal, floor, product)

    def solve(self, f: Floats, g: Floats, wanted: NumberType) -> tuple[Floats, Floats]:
        rhs = self._sparse.times(self._theta * f)
        rhs += self._structure.by_node(g, f)
        unknown = self._factor.solve(rhs)
        dx = self._matrix.transposed_times(unknown)
        dx -= f
        dx *= self._theta
        return dx, unknown[self._structure.row_node]
