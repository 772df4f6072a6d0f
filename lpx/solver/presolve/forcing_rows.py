"""A row whose right-hand side is an end of its range holds all of its columns at their bounds.

Such rows leave a model without an interior. On the way back the row gets the smallest multiplier
that gives every one of its columns a reduced cost of the right sign.
"""

from dataclasses import dataclass

import numpy as np

from lpx.model import Indices, rationals
from lpx.solver.presolve.activity import (
    GREATEST,
    LEAST,
    RoughActivity,
    at_upper,
    exact_activity,
)
from lpx.solver.presolve.arrays import Entries, mask_of
from lpx.solver.presolve.fixed_columns import fix_columns
from lpx.solver.presolve.undo import Point, SavedColumns, Undo
from lpx.solver.presolve.workspace import Infeasible, Workspace


@dataclass(frozen=True, eq=False)
class _Forced(Undo):
    """Rows that share a column push its reduced cost the same way, so each is mended alone."""

    end: int
    entries: Entries
    saved: SavedColumns

    def restore_dual(self, y: Point) -> None:
        z = self.saved.reduced_costs(y)[self.entries.column]
        wrong = np.where(at_upper(self.entries, self.end), z > 0, z < 0)
        farthest = np.maximum if self.end == GREATEST else np.minimum
        farthest.at(y.values, self.entries.row[wrong], z[wrong] / self.entries.exact[wrong])


def remove_forcing_rows(work: Workspace) -> None:
    """No column may be fixed."""
    for end in (LEAST, GREATEST):
        rows = _forcing_rows(work, end)
        if len(rows):
            _force(work, rows, end)


def _forcing_rows(work: Workspace, end: int) -> Indices:
    rough = RoughActivity.of(work, end)
    rows = np.flatnonzero((rough.infinite_terms == 0) & (rough.room <= rough.error) & work.row_kept)
    if not len(rows):
        return rows
    reach = exact_activity(work, work.entries[work.in_rows(rows)], end)[rows]
    room = end * (reach - work.rhs.exact[rows])
    if (room < 0).any():
        raise Infeasible(rows[room < 0][:1], rationals([end]))
    return rows[room == 0]


def _force(work: Workspace, rows: Indices, end: int) -> None:
    entries = work.entries[work.in_rows(rows)]
    up = at_upper(entries, end)
    raised = mask_of(work.columns, entries.column[up])
    for column in entries.column[~up & raised[entries.column]][:1]:
        torn = entries.row[entries.column == column]
        raise Infeasible(torn, rationals([end] * len(torn)))
    work.row_kept[rows] = False
    if len(entries):
        columns = np.flatnonzero(mask_of(work.columns, entries.column))
        work.undos.append(_Forced(end, entries, work.save_columns(columns)))
        fix_columns(work, columns, work.bounds(columns, raised[columns]))
