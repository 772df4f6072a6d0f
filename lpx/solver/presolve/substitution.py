"""Solving row i for column j, and putting the result into the other rows and the costs.

Both leave the problem. That is sound if what remains implies the bounds of xⱼ. On the way back
row i gives xⱼ, and yᵢ is the multiplier that makes zⱼ zero.
"""

from dataclasses import dataclass

import numpy as np

from lpx.model import ZERO, Indices, Rationals
from lpx.solver.presolve._pivots import choose
from lpx.solver.presolve.arrays import Entries, mask_of, spread
from lpx.solver.presolve.row_operations import subtract_rows
from lpx.solver.presolve.undo import Point, SavedColumns, Undo
from lpx.solver.presolve.workspace import Workspace


@dataclass(frozen=True, eq=False)
class _Substituted(Undo):
    pivots: Entries
    rhs: Rationals
    across: Entries
    down: SavedColumns

    def restore_primal(self, x: Point) -> None:
        rows = self.pivots.row
        rest = self.across.times(x.values, int(rows.max()) + 1)[rows]
        x.values[self.pivots.column] = (self.rhs * x.scale - rest) / self.pivots.exact

    def restore_dual(self, y: Point) -> None:
        z = self.down.reduced_costs(y)
        y.values[self.pivots.row] = z[self.pivots.column] / self.pivots.exact


def independent(work: Workspace, columns: Indices, claims: Indices) -> Indices:
    """Go through candidates in order, and choose those that can be substituted together.

    Candidate k is `columns[k]` with the rows `claims[k]`, which hold entries of that column. No
    chosen column is chosen twice, or has an entry in a row that another one claims.
    """
    entries = work.entries
    return choose(entries.row, entries.column, (work.rows, work.columns), columns, claims)


def substitute(work: Workspace, pivots: Entries) -> None:
    """No pivot's row may hold an entry in another pivot's column."""
    if not len(pivots):
        return
    in_row, in_column = work.in_rows(pivots.row), work.in_columns(pivots.column)
    across, down = work.entries[in_row & ~in_column], work.entries[in_column & ~in_row]
    saved = SavedColumns(pivots.column, work.cost.exact[pivots.column], down)
    work.undos.append(_Substituted(pivots, work.rhs.exact[pivots.row], across, saved))
    _move_costs(work, pivots[work.cost.rough[pivots.column] != 0], across)
    place = np.empty(work.columns, dtype=np.int64)
    place[pivots.column] = np.arange(len(pivots))
    above = pivots[place[down.column]]
    multiples = Entries(down.row, above.row, down.exact / above.exact, down.rough / above.rough)
    subtract_rows(work, multiples, across, work.entries[~(in_row | in_column)])
    work.row_kept[pivots.row] = False
    work.column_kept[pivots.column] = False


def _move_costs(work: Workspace, pivots: Entries, across: Entries) -> None:
    if not len(pivots):
        return
    prices = work.cost.exact[pivots.column] / pivots.exact
    work.offset += np.add.reduce(prices * work.rhs.exact[pivots.row], initial=ZERO)
    priced = across[mask_of(work.rows, pivots.row)[across.row]]
    y = spread(work.rows, pivots.row, prices)
    work.cost.subtract(priced.column, priced.exact * y[priced.row])
