"""The strongly connected components of a directed graph, as layers in topological order."""

import numpy as np

from lpx.core._sparse import grouped
from lpx.core.arrays import Indices, Mask
from lpx.solver.lls.rules._components import component_levels
from lpx.solver.lls.rules.base import Layers


def ordered_components(
    size: int, tail: Indices, head: Indices, sides: Mask | None = None
) -> Layers:
    """Layers of whole components, such that no edge leads to an earlier layer.

    If every two nodes are joined one way or the other, each component is a layer. With `sides`,
    a component takes the side of most of its nodes, and joins the earliest level of that side that
    its edges allow. Levels alternate between the sides, from false, and empty ones are left out.
    """
    level = component_levels(
        size,
        np.ascontiguousarray(tail, dtype=np.int64),
        np.ascontiguousarray(head, dtype=np.int64),
        None if sides is None else np.ascontiguousarray(sides),
    )
    order, start = grouped(level, int(level.max(initial=0)) + 1)
    return [layer for layer in np.split(order, start[1:-1]) if len(layer)]
