"""The columns of a sparse basis's exact inverse, one after another.

Column i of K⁻¹ is zero outside the unknowns that equation i reaches in the graph of K (Gilbert).
Equations that are neighbours in the block triangular form reach much the same unknowns, so each
batch of them is solved on the submatrix that it reaches.
"""

from collections.abc import Iterator

import numpy as np

from lpx.core.arrays import ONE, Indices, filled
from lpx.core.clock import checkpoint
from lpx.core.matrix import SparseMatrix
from lpx.core.vector import Vector
from lpx.solver.linalg.rational._structure import block_triangular_form
from lpx.solver.linalg.rational.dixon import DixonSystem, Singular

# So many solves share a submatrix, which costs a few solves to factorise.
_BATCH = 64
# The last submatrix serves again if it holds the new one, and is at most this many times as large.
_MOST_EXCESS = 1.3


def inverse_columns(square: SparseMatrix) -> Iterator[tuple[int, Indices, Vector]]:
    """Each column's number, and the positions and values of its nonzeros, in any order."""
    if not square.rows:
        return
    if not (order := block_triangular_form(square.start, square.index)):
        raise Singular
    rows, columns, _ = order
    matrix = square.take_rows(rows).take_columns(columns)
    successors = [part.tolist() for part in np.split(matrix.index, matrix.start[1:-1])]
    kept: Indices = np.empty(0, np.int64)
    for first in range(0, square.rows, _BATCH):
        batch = range(first, min(first + _BATCH, square.rows))
        reached = _reach(successors, batch)
        if len(kept) > _MOST_EXCESS * len(reached) or not reached.issubset(kept.tolist()):
            kept = np.array(sorted(reached))
            system = DixonSystem(matrix.take_columns(kept).take_rows(kept))
        for k in batch:
            checkpoint()
            unit = filled(len(kept))
            unit[np.searchsorted(kept, k)] = ONE
            x = system.solve(unit)
            used = x.support()
            yield int(rows[k]), columns[kept[used]], x.take(used)


def _reach(successors: list[list[int]], sources: range) -> set[int]:
    reached, frontier = set(sources), set(sources)
    while frontier:
        frontier = {each for node in frontier for each in successors[node]} - reached
        reached |= frontier
    return reached
