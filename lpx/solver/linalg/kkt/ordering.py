"""Fill-reducing orderings for a Cholesky factorisation: minimum degree and nested dissection."""

import ctypes
from dataclasses import dataclass

import numpy as np

from lpx.core.arrays import Indices
from lpx.solver.linalg.kkt._symbolic import column_counts, elimination_tree


@dataclass(frozen=True, eq=False)
class Graph:
    """The adjacency graph of a symmetric matrix.

    Node i's neighbours are `neighbour[start[i]:start[i + 1]]`. Each edge is listed twice.
    """

    start: Indices
    neighbour: Indices

    @property
    def size(self) -> int:
        return len(self.start) - 1


@dataclass(frozen=True, eq=False)
class Ordering:
    """An elimination order of a graph's nodes, with the elimination tree and column counts.

    `parent` and `count` are indexed by position in the order.
    """

    graph: Graph
    order: Indices
    parent: Indices
    count: Indices

    @classmethod
    def of(cls, graph: Graph, order: Indices) -> "Ordering":
        parent = elimination_tree(graph.start, graph.neighbour, order)
        return cls(graph, order, parent, column_counts(graph.start, graph.neighbour, order, parent))

    @property
    def work(self) -> float:
        """The multiplications of one factorisation."""
        return float(np.square(self.count, dtype=float).sum()) / 2


def minimum_degree(graph: Graph) -> Indices:
    """Approximate minimum degree (AMD) of Amestoy, Davis and Duff, from SuiteSparse.

    Its package has no build for Python 3.15, where nested dissection takes its place.
    """
    order = np.arange(graph.size)
    if not len(graph.neighbour):
        return order
    try:
        from suitesparse_amd import _amd
    except ModuleNotFoundError:
        return nested_dissection(graph)
    pointers = [ctypes.c_void_p(a.ctypes.data) for a in (graph.start, graph.neighbour, order)]
    ctypes.CDLL(_amd.__file__).amd_l_order(ctypes.c_int64(graph.size), *pointers, None, None)
    return order


def nested_dissection(graph: Graph) -> Indices:
    """Multilevel nested dissection of Karypis and Kumar, from METIS."""
    import pymetis

    order, _ = pymetis.nested_dissection(pymetis.CSRAdjacency(graph.start, graph.neighbour))
    return np.array(order, dtype=np.int64)
