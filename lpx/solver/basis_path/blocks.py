"""The scaled rows split into blocks: one for each layer, with the rows of its basic columns."""

from dataclasses import dataclass

import numpy as np

from lpx.core._sparse import grouped
from lpx.core.arrays import Indices, Mask
from lpx.solver.basis_path.coordinates import Coordinates
from lpx.solver.basis_path.projection import Projection
from lpx.solver.basis_path.wide import Wide, common_unit


@dataclass(frozen=True, eq=False)
class Coupling:
    """Entries off the diagonal, as a map from a whole vector to a block's rows or columns."""

    entries: Wide
    source: Indices
    target: Indices
    size: int

    def __call__(self, vector: Wide) -> Wide:
        return (self.entries * vector[self.source]).sums(self.target, self.size)


@dataclass(frozen=True, eq=False)
class Block:
    """A diagonal block. `from_x` and `from_y` are the other blocks' share of E x and Eᵀy in it.

    Results are accurate relative to their largest entry, however small that is.
    """

    columns: Indices
    rows: Indices
    projection: Projection
    from_x: Coupling
    from_y: Coupling

    def nearest(self, v: Wide | None, b: Wide | None) -> tuple[Wide, Wide]:
        """The p = v + Eᵀy that satisfies E p = b in this block, and that y. None means zero."""
        v, b = v or Wide.zeros(len(self.columns)), b or Wide.zeros(len(self.rows))
        unit = common_unit(v, b)
        p, y = self.projection.nearest(v.shifted(-unit).doubles(), b.shifted(-unit).doubles())
        return Wide.of(p, unit), Wide.of(y, unit)


def split_by_layer(lp: Coordinates, layer: Indices, count: int) -> list[Block]:
    pattern, of_row = lp.pattern, layer[lp.pattern.basic]
    row_layer, column_layer = of_row[pattern.row], layer[pattern.column]
    is_off = row_layer != column_layer

    def by_layer(entries: Indices, key: Indices) -> list[Indices]:
        order, start = grouped(key[entries], count)
        return np.split(entries[order], start[1:-1])

    def coupling(at: Indices, source: Indices, target: Indices, own: Indices) -> Coupling:
        return Coupling(lp.entries[at], source[at], np.searchsorted(own, target[at]), len(own))

    diagonal = by_layer(np.flatnonzero(~is_off), row_layer)
    in_rows = by_layer(np.flatnonzero(is_off), row_layer)
    in_columns = by_layer(np.flatnonzero(is_off), column_layer)
    blocks = []
    for k in range(count):
        columns, rows = np.flatnonzero(layer == k), np.flatnonzero(of_row == k)
        projection = pattern.block(layer == k, diagonal[k]).projection(lp.values[diagonal[k]])
        from_x = coupling(in_rows[k], pattern.column, pattern.row, rows)
        from_y = coupling(in_columns[k], pattern.row, pattern.column, columns)
        blocks.append(Block(columns, rows, projection, from_x, from_y))
    return blocks


def log2_couplings(lp: Coordinates, in_n: Mask) -> list[float]:
    """log₂ of the Frobenius norms of the two blocks off the diagonal, for the partition (B, N)."""
    in_row, in_column = in_n[lp.pattern.basic][lp.pattern.row], in_n[lp.pattern.column]
    above, below = lp.values[in_column & ~in_row], lp.values[in_row & ~in_column]
    return list(Wide.of(np.sqrt([above @ above, below @ below])).log2)
