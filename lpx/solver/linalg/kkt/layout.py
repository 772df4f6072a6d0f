"""The supernodes of a Cholesky factor and their storage, which is the same in every precision.

A supernode is a run of columns that share their pattern below the diagonal, after a few zeros are
stored as entries. It is stored as one dense rectangle, its *panel*.
"""

from dataclasses import dataclass

import numpy as np

from lpx.core.arrays import Indices
from lpx.solver.linalg.kkt._symbolic import postorder, supernode_rows, supernode_starts
from lpx.solver.linalg.kkt.ordering import Graph, Ordering

# Wider panels gain nothing more from BLAS, and waste more room above their diagonals.
_WIDEST_PANEL = 128


@dataclass(frozen=True, eq=False)
class Layout:
    """The lower triangle of a symmetric matrix, permuted by `order` and cut into panels.

    Panel p has the columns first[p] ≤ j < first[p + 1] and the sorted rows
    `row[row_start[p]:row_start[p + 1]]`, which begin with those columns. Its entries lie from
    `value_start[p]` on. The first `positives` pivots are positive, the rest negative. `work`
    counts the multiplications of one factorisation.
    """

    order: Indices
    positives: int
    first: Indices
    row_start: Indices
    row: Indices
    value_start: Indices
    work: float

    @classmethod
    def of(cls, graph: Graph, ordering: Ordering, positives: int) -> "Layout":
        """The layout for an ordering, which must end with the nodes from `positives` on."""
        moved = postorder(ordering.parent, ordering.count)
        moved = np.concatenate([moved[moved < positives], np.arange(positives, graph.size)])
        position = np.append(np.argsort(moved), -1)
        order, count = ordering.order[moved], ordering.count[moved]
        parent = position[ordering.parent[moved]]
        first = supernode_starts(parent, count, positives, _WIDEST_PANEL)
        width = np.diff(first)
        height = width + count[first[1:] - 1] - 1
        row_start = np.append(0, np.cumsum(height))
        row = supernode_rows(graph.start, graph.neighbour, order, parent, first, row_start)
        value_start = np.append(0, np.cumsum(width * height))
        return cls(order, positives, first, row_start, row, value_start, ordering.work)

    @property
    def size(self) -> int:
        return len(self.order)

    def offsets(self, row: Indices, column: Indices) -> Indices:
        """Where these entries lie in the value array, with panels stored by columns."""
        height = np.diff(self.row_start)
        keys = np.repeat(np.arange(len(height)), height) * self.size + self.row
        panel = np.searchsorted(self.first, column, side="right") - 1
        slot = np.searchsorted(keys, panel * self.size + row) - self.row_start[panel]
        offset: Indices = (column - self.first[panel]) * height[panel] + slot
        return self.value_start[panel] + offset
