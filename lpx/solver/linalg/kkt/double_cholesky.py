"""Supernodal Cholesky factorisation of the KKT system's normal equations, in doubles.

A pivot no larger than the rounding error of its diagonal entry marks a row that depends on earlier
ones, at least under the present weights Θ. That row is dropped, and its dy is zero. The matrix, and
its border of dense columns, are described in `structure.py`.
"""

import numpy as np

from lpx.core.arrays import Floats
from lpx.solver.linalg._products import Product
from lpx.solver.linalg.kkt._double_cholesky import DoubleFactor
from lpx.solver.linalg.kkt.blas import matrix_product
from lpx.solver.linalg.kkt.dense_assembly import DenseAssembly
from lpx.solver.linalg.kkt.structure import Structure
from lpx.solver.linalg.number_types import NumberType

# Up to this many multiplications per factorisation, a whole interior point run on plain loops takes
# less time than importing BLAS.
_SMALLEST_BLAS_WORK = 5e5
# A pivot below this share of its diagonal entry has no correct digit.
_PIVOT_FLOOR = 1e-15
# Static regularisation: diagonal entries grow by this share. A pivot that is all rounding error
# would otherwise pass the floor now and then, and blow up the rows below it. The caller's iterative
# refinement removes the error.
_SHIFT = 1e-14
# With a border, each diagonal entry also grows by this share of that entry of the full A Θ Aᵀ + R.
# A row that has entries in dense columns only would otherwise be dropped. Iterative refinement
# removes this error too.
_BORDER_SHIFT = 1e-12


class DoubleCholesky:
    """A `KKTFactorisation` for a matrix in doubles. Every number type passed to it is doubles."""

    def __init__(self, structure: Structure, value: Floats) -> None:
        self._structure, layout = structure, structure.layout
        self._sparse, self._border = value[structure.sparse.stored], value[structure.border.stored]
        self._matrix = Product(
            layout.size, structure.sparse_start, structure.sparse.row, self._sparse
        )
        self._dense = DenseAssembly.if_cheaper(structure, self._sparse)
        self._border_offsets = layout.offsets(structure.border_node, structure.border.row)
        self._diagonal = layout.offsets(np.arange(layout.size), np.arange(layout.size))
        self._factor = DoubleFactor(
            layout, matrix_product() if layout.work > _SMALLEST_BLAS_WORK else None
        )

    def factorise(self, h: Floats, r: Floats) -> None:
        structure, values = self._structure, self._factor.values
        self._theta = 1 / h
        values.fill(0)
        if self._dense is None:
            structure.normal.assemble(self._sparse, self._theta, structure.layout, values)
        else:
            self._dense.assemble(self._theta, values)
        diagonal = values[self._diagonal]
        floor = _PIVOT_FLOOR * diagonal
        diagonal *= 1 + _SHIFT
        diagonal[: structure.rows] += r[structure.order]
        if len(structure.dense):
            squares = self._border**2 * self._theta[structure.border.column]
            full_diagonal = diagonal + np.bincount(structure.border.row, squares, len(diagonal))
            diagonal += _BORDER_SHIFT * full_diagonal
            diagonal[structure.rows :] = -h[structure.dense]
            values[self._border_offsets] = self._border
        values[self._diagonal] = diagonal
        self._factor.factorise(floor)

    def solve(self, f: Floats, g: Floats, wanted: NumberType) -> tuple[Floats, Floats]:
        structure = self._structure
        unknown = self._matrix.times(self._theta * f)
        unknown[: structure.rows] += g[structure.order]
        unknown[structure.rows :] = f[structure.dense]
        self._factor.solve(unknown)
        dx = self._matrix.transposed_times(unknown)
        dx -= f
        dx *= self._theta
        dx[structure.dense] = unknown[structure.rows :]
        return dx, unknown[structure.position]
