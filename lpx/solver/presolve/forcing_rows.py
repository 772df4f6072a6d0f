"""Forcing rows: if b equals a row's minimal or maximal activity, its columns are fixed at bounds.

A model with such a row has no interior point. Postsolve gives the row the dual value of least
magnitude for which each of its columns has a reduced cost of the right sign.
"""

from dataclasses import dataclass

import numpy as np

from lpx.core.arrays import Indices, rationals
from lpx.solver.presolve.activity import (
    MAXIMAL,
    MINIMAL,
    approx_activity_bounds,
    at_upper,
    exact_activity,
)
from lpx.solver.presolve.arrays import Entries, mask_of, where
from lpx.solver.presolve.fixed_columns import fix_columns
from lpx.solver.presolve.postsolve import Point, PostsolveStep, SavedColumns, largest_by_group
from lpx.solver.presolve.workspace import Infeasible, Workspace


@dataclass(frozen=True, eq=False)
class _ForcingRows(PostsolveStep):
    """Postsolve for the forcing rows of one end of the activity range.

    Rows that share a column move its reduced cost the same way, so each row's dual value is found
    independently of the others.
    """

    end: int
    entries: Entries
    saved: SavedColumns

    def postsolve_dual(self, y: Point) -> None:
        z = self.saved.reduced_costs(y)
        at = self.saved.columns.searchsorted(self.entries.column)
        is_wrong = self.end * z.signs()[at] * self.entries.approx > 0
        wrong = self.entries[is_wrong]
        needed = z.take(at[is_wrong]).divided(wrong.exact)
        farthest = largest_by_group(needed if self.end == MAXIMAL else needed.negated(), wrong.row)
        y[wrong.row[farthest]] = needed.take(farthest)


def remove_forcing_rows(work: Workspace) -> None:
    """Remove forcing rows and their columns. Fixed columns must have been removed before."""
    screened = approx_activity_bounds(work).forcing_or_infeasible()
    for end, is_candidate in zip((MINIMAL, MAXIMAL), screened.T, strict=True):
        rows = _forcing_rows(work, where(is_candidate & work.row_kept), end)
        if len(rows):
            _force(work, rows, end)


def _forcing_rows(work: Workspace, rows: Indices, end: int) -> Indices:
    """The candidates that are forcing in exact arithmetic. Raises `Infeasible` if b is beyond."""
    if not len(rows):
        return rows
    activity = exact_activity(work, work.entries[work.in_rows(rows)], end)[rows]
    rhs = work.rhs.exact[rows]
    for row in rows[activity < rhs if end == MAXIMAL else activity > rhs][:1]:
        raise Infeasible(np.array([row]), rationals([end]))
    return rows[where(activity == rhs)]


def _force(work: Workspace, rows: Indices, end: int) -> None:
    entries = work.entries[work.in_rows(rows)]
    up = at_upper(entries, end)
    raised = mask_of(work.columns, entries.column[up])
    for column in entries.column[~up & raised[entries.column]][:1]:
        conflicting = entries.row[entries.column == column]
        raise Infeasible(conflicting, rationals([end] * len(conflicting)))
    work.row_kept[rows] = False
    if len(entries):
        columns = where(mask_of(work.columns, entries.column))
        work.postsolve_stack.append(_ForcingRows(end, entries, work.save_columns(columns)))
        fix_columns(work, columns, work.bounds(columns, raised[columns]))
