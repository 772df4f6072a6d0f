"""The augmented system of an interior point method, in doubles, for a positive diagonal H:

    −H dx + Aᵀ dy = f
     A dx         = g

Sparse columns are eliminated first, which gives the normal equations in Θ = H⁻¹. Dense columns
would fill those, so they stay, and are eliminated last, from the quasi-definite matrix

    ⎡ Aₛ Θₛ Aₛᵀ   A_d ⎤
    ⎣ A_dᵀ       −H_d ⎦
"""

from typing import Any

import numpy as np

from lpx.model import Floats, Indices, Mask
from lpx.solver.linalg._cholesky import Cholesky
from lpx.solver.linalg._normal import NormalMatrix
from lpx.solver.linalg._products import Product
from lpx.solver.linalg.layout import Layout
from lpx.solver.linalg.ordering import Elimination, Graph, sparse_elimination

_SMALLEST_BLAS_WORK = 8e6
_PIVOT_FLOOR = 1e-15
_SHIFT = 0.0
_BORDER_SHIFT = 1e-12
_SHORTEST_DENSE = 40
_MOST_DENSE = 200


class AugmentedSystem:
    def __init__(self, rows: int, start: Indices, index: Indices, value: Floats) -> None:
        self._rows = rows
        lengths = np.diff(start)
        column = np.repeat(np.arange(len(lengths)), lengths)
        dense, self.layout = _plan(rows, start, index, column)
        self._dense = np.flatnonzero(dense)
        self._order = self.layout.order[:rows]
        self._position = np.argsort(self._order)
        row = self._position[index]
        sparse = np.flatnonzero(~dense[column])
        sparse = sparse[np.argsort(column[sparse] * rows + row[sparse], kind="stable")]
        sparse_start = np.append(0, np.cumsum(lengths * ~dense))
        self._normal = NormalMatrix(rows, sparse_start, row[sparse])
        self._value = value[sparse]
        self._matrix = Product(self.layout.size, sparse_start, row[sparse], self._value)
        border = dense[column]
        node = rows + np.cumsum(dense) - 1
        self._border_places = self.layout.places(node[column[border]], row[border])
        self._border = value[border]
        self._border_row, self._border_column = row[border], column[border]
        nodes = np.arange(self.layout.size)
        self._diagonal = self.layout.places(nodes, nodes)
        self._factor = Cholesky(self.layout, _gemm(self.layout))

    def factorise(self, h: Floats) -> None:
        rows, values = self._rows, self._factor.values
        self._theta = 1 / h
        values.fill(0)
        self._normal.assemble(self._value, self._theta, self.layout, values)
        diagonal = values[self._diagonal]
        floor = _PIVOT_FLOOR * diagonal
        diagonal *= 1 + _SHIFT
        if len(self._dense):
            values[self._border_places] = self._border
            squares = self._border**2 * self._theta[self._border_column]
            diagonal[:rows] += _BORDER_SHIFT * (
                diagonal[:rows] + np.bincount(self._border_row, squares, rows)
            )
            diagonal[rows:] = -h[self._dense]
        values[self._diagonal] = diagonal
        self.dropped = self._factor.factorise(floor)

    def solve(self, f: Floats, g: Floats) -> tuple[Floats, Floats]:
        unknown = self._matrix.times(self._theta * f)
        unknown[: self._rows] += g[self._order]
        unknown[self._rows :] = f[self._dense]
        self._factor.solve(unknown)
        dx = self._matrix.transposed_times(unknown)
        dx -= f
        dx *= self._theta
        dx[self._dense] = unknown[self._rows :]
        return dx, unknown[self._position]


def _gemm(layout: Layout) -> Any:
    if layout.work < _SMALLEST_BLAS_WORK:
        return None
    from scipy.linalg import cython_blas

    return cython_blas.__pyx_capi__["dgemm"]


def _plan(rows: int, start: Indices, index: Indices, column: Indices) -> tuple[Mask, Layout]:
    lengths = np.diff(start)
    ranked = np.sort(lengths)[::-1]
    usual = ranked[min(_MOST_DENSE, len(ranked) // 10)] if len(ranked) else 0
    dense = lengths > max(_SHORTEST_DENSE, 10 * usual, 0.1 * rows)
    sparse_start = np.append(0, np.cumsum(lengths * ~dense))
    graph = Graph(*NormalMatrix(rows, sparse_start, index[~dense[column]]).graph())
    elimination = sparse_elimination(graph)
    if dense.any():
        border = dense[column]
        node = (rows + np.cumsum(dense) - 1)[column[border]]
        tail = np.concatenate(
            [np.repeat(np.arange(rows), np.diff(graph.start)), index[border], node]
        )
        head = np.concatenate([graph.neighbour, node, index[border]])
        size = rows + int(dense.sum())
        graph = Graph(
            np.append(0, np.cumsum(np.bincount(tail, minlength=size))),
            head[np.argsort(tail, kind="stable")],
        )
        elimination = Elimination.of(graph, np.append(elimination.order, np.arange(rows, size)))
    return dense, Layout.of(graph, elimination, rows)
