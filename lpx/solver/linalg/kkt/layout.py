"""The supernodes of a Cholesky factor, which are the same in every precision.

A supernode is a run of columns that share their pattern below the diagonal, after a few zeros are
stored as entries. It is stored as one dense rectangle, its *panel*.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lpx.core.arrays import Floats, Indices
from lpx.solver.linalg.kkt._symbolic import postorder, supernode_rows, supernode_starts
from lpx.solver.linalg.kkt.ordering import Ordering
from lpx.solver.linalg.kkt.schedule import Schedule

# Wider panels are no faster, and waste more room above their diagonals. At 128, the tiles of one
# column would lie a page apart, and compete for the same place in the cache.
_WIDEST_PANEL = 124


@dataclass(frozen=True, eq=False)
class Layout:
    """The lower triangle of a symmetric matrix, permuted by `order` and cut into panels.

    Panel p has the columns first[p] ≤ j < first[p + 1] and the sorted rows
    `row[row_start[p]:row_start[p + 1]]`, which begin with those columns. `sign` is that of each
    column's pivot.
    """

    order: Indices
    sign: Floats
    first: Indices
    row_start: Indices
    row: Indices

    @classmethod
    def of(cls, ordering: Ordering, positives: int) -> "Layout":
        """The layout for an ordering. The graph's first nodes have the positive pivots."""
        graph, moved = ordering.graph, postorder(ordering.parent, ordering.count)
        position = np.append(np.argsort(moved), -1)
        order, count = ordering.order[moved], ordering.count[moved]
        parent = position[ordering.parent[moved]]
        first = supernode_starts(parent, count, _WIDEST_PANEL)
        row_start = np.append(0, np.cumsum(np.diff(first) + count[first[1:] - 1] - 1))
        row = supernode_rows(graph.start, graph.neighbour, order, parent, first, row_start)
        return cls(order, np.where(order < positives, 1.0, -1.0), first, row_start, row)

    @property
    def size(self) -> int:
        return len(self.order)

    @cached_property
    def schedule(self) -> Schedule:
        return Schedule.of(self.first, self.row_start, self.row)
