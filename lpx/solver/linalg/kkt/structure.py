"""Symbolic analysis of the KKT system of a matrix A, which serves all values and precisions.

    −H dx + Aᵀ dy = f
     A dx + R dy  = g

Eliminating the sparse columns Aₛ gives the normal equations in Θ = H⁻¹. Dense columns A_d would
fill those, so they stay as a *border*, and are eliminated last from the quasi-definite matrix

    ⎡ Aₛ Θₛ Aₛᵀ + R   A_d ⎤
    ⎣ A_dᵀ           −H_d ⎦
"""

import weakref
from dataclasses import dataclass

import numpy as np

from lpx.core.arrays import Indices, Mask
from lpx.solver.linalg.kkt._normal import NormalMatrix
from lpx.solver.linalg.kkt.layout import Layout
from lpx.solver.linalg.kkt.ordering import Graph, Ordering, fill_reducing_ordering

# A border costs accuracy, so it must cut the multiplications by this number and by this factor.
_SMALLEST_SAVING = 2e6
_SMALLEST_SPEEDUP = 4

# The plan of each live pattern, by the identity of its arrays. The choice between an LP and its
# dual and every run on the chosen one ask for the same plan, which takes an ordering.
_plans: dict[tuple[int, int, int], tuple[Mask, Layout]] = {}


@dataclass(frozen=True, eq=False)
class Entries:
    """Some of A's entries: their indices in A's storage, their permuted rows, and their columns."""

    stored: Indices
    row: Indices
    column: Indices


class Structure:
    """The layout of the factor, and A's entries split into the `sparse` part and the `border`.

    Row i of A is node `position[i]` of the layout, and `order` is the inverse permutation. The
    `dense` columns are the nodes after the rows.
    """

    def __init__(self, rows: int, start: Indices, index: Indices) -> None:
        lengths = np.diff(start)
        column = np.repeat(np.arange(len(lengths)), lengths)
        dense, self.layout = _shared_plan(rows, start, index)
        self.rows = rows
        self.dense = np.flatnonzero(dense)
        self.order = self.layout.order[:rows]
        self.position = np.argsort(self.order)
        row = self.position[index]
        by_column = np.argsort(column * rows + row, kind="stable")
        in_border = dense[column]
        self.sparse, self.border = (
            Entries(stored, row[stored], column[stored])
            for stored in (by_column[~in_border], by_column[in_border])
        )
        self.border_node = rows + np.searchsorted(self.dense, self.border.column)
        self.sparse_start = np.append(0, np.cumsum(lengths * ~dense))
        self.normal = NormalMatrix(rows, self.sparse_start, self.sparse.row)


@dataclass(frozen=True)
class Estimate:
    """What the lengths of A's columns tell about a factorisation, without an ordering.

    Its multiplications lie between `least` and `most`, and `assembly` of them form the normal
    equations. The graph to order has at most `edges` edges, each counted twice.
    """

    assembly: float
    least: float
    most: float
    edges: float

    @classmethod
    def of(cls, rows: int, lengths: Indices) -> "Estimate":
        dense = _dense_columns(rows, lengths)
        sparse, border = lengths[~dense].astype(float), int(dense.sum())
        assembly = float(sparse @ sparse) / 2
        clique = float(sparse.max(initial=0)) ** 3 / 6
        edges = min(float(sparse @ (sparse - 1)), float(rows) ** 2)
        return cls(assembly, assembly + clique, assembly + (rows + border + 1) ** 3 / 6, edges)


def factor_work(rows: int, start: Indices, index: Indices) -> float:
    """The multiplications of one factorisation for this pattern, assembly aside."""
    return _shared_plan(rows, start, index)[1].work


def _shared_plan(rows: int, start: Indices, index: Indices) -> tuple[Mask, Layout]:
    key = rows, id(start), id(index)
    if key not in _plans:
        _plans[key] = _plan(rows, np.diff(start), index)
        for array in (start, index):
            weakref.finalize(array, _plans.pop, key, None)
    return _plans[key]


def _plan(rows: int, lengths: Indices, row: Indices) -> tuple[Mask, Layout]:
    """Choose the border, and lay out the factor."""
    dense = _dense_columns(rows, lengths)
    column = np.repeat(np.arange(len(lengths)), lengths)
    in_border = dense[column]
    sparse_start = np.append(0, np.cumsum(lengths * ~dense))
    graph = Graph(*NormalMatrix(rows, sparse_start, row[~in_border]).graph())
    ordering = fill_reducing_ordering(graph)
    if dense.any():
        node = rows + np.cumsum(dense) - 1
        graph = _bordered(graph, row[in_border], node[column[in_border]])
        order = np.append(ordering.order, np.arange(rows, graph.size))
        ordering = Ordering.of(graph, order)
    return dense, Layout.of(graph, ordering, rows)


def _dense_columns(rows: int, lengths: Indices) -> Mask:
    """The columns to treat as dense: the k longest, for the k that promises the least work.

    A column of length L makes a clique, which costs at least L³/6 multiplications, and L²/2 to
    assemble. A border of k columns costs about k²/2 for each row, and k³/6 of its own.
    """
    if not len(lengths):
        return np.zeros(0, dtype=bool)
    ranked = np.sort(lengths)[::-1].astype(float)
    taken = np.arange(len(ranked) + 1.0)
    assembly = np.append(np.cumsum(ranked[::-1] ** 2)[::-1], 0) / 2
    work = np.append(ranked, 0) ** 3 / 6 + assembly + taken**2 * (rows / 2 + taken / 6)
    best = int(work.argmin())
    if work[0] < max(_SMALLEST_SPEEDUP * work[best], work[best] + _SMALLEST_SAVING):
        return np.zeros(len(lengths), dtype=bool)
    return np.asarray(lengths >= ranked[best - 1])


def _bordered(graph: Graph, row: Indices, node: Indices) -> Graph:
    """The graph with new nodes, and an edge from each `row[k]` to `node[k]`."""
    tail = np.concatenate([np.repeat(np.arange(graph.size), np.diff(graph.start)), row, node])
    head = np.concatenate([graph.neighbour, node, row])
    return Graph(np.append(0, np.cumsum(np.bincount(tail))), head[np.argsort(tail, kind="stable")])
