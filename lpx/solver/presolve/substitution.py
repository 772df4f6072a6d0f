"""Substitution: solve row i for xⱼ, and eliminate xⱼ from the other rows and from the costs.

Row i and column j are removed, which is valid if the remaining LP implies the bounds of xⱼ. In
postsolve, row i gives xⱼ, and yᵢ is the dual value that makes the reduced cost zⱼ zero.
"""

from dataclasses import dataclass

import numpy as np

from lpx.core.arrays import Indices, Rationals
from lpx.core.vector import Vector
from lpx.solver.linalg.rational.vectors import spread
from lpx.solver.presolve._pivots import choose_independent
from lpx.solver.presolve.arrays import (
    Entries,
    mask_of,
    products,
    quotients,
    where,
)
from lpx.solver.presolve.postsolve import Point, PostsolveStep, SavedColumns
from lpx.solver.presolve.row_operations import subtract_rows
from lpx.solver.presolve.workspace import Workspace


@dataclass(frozen=True, eq=False)
class _Substitution(PostsolveStep):
    """Postsolve for a substitution. `pivot_rows` and `pivot_columns` omit the pivots themselves."""

    pivots: Entries
    rhs: Rationals
    pivot_rows: Entries
    pivot_columns: SavedColumns

    def postsolve_primal(self, x: Point) -> None:
        pivots = self.pivots
        x[pivots.column] = x.residual(pivots.row, self.rhs, self.pivot_rows, pivots.exact)

    def postsolve_dual(self, y: Point) -> None:
        y[self.pivots.row] = self.pivot_columns.reduced_costs(y, self.pivots.exact)


def independent_pivots(work: Workspace, columns: Indices, reserved_rows: Indices) -> Indices:
    """The positions of candidates that can be substituted together, chosen greedily in order.

    Candidate k is `columns[k]` with the rows `reserved_rows[k]`, which hold entries of that column.
    No column is chosen twice, and no chosen column has an entry in a row that another one reserves.
    """
    entries = work.entries
    return choose_independent(
        entries.row, entries.column, (work.rows, work.columns), columns, reserved_rows
    )


def substitute(work: Workspace, pivots: Entries) -> None:
    """Eliminate all the pivots at once. No pivot's row may hold another pivot's column."""
    if not len(pivots):
        return
    in_row, in_column = work.in_rows(pivots.row), work.in_columns(pivots.column)
    at = where(in_row | in_column)
    taken = work.take_out(at)
    pivot_rows, pivot_columns = taken[~in_column[at]], taken[~in_row[at]]
    saved = SavedColumns(pivots.column, work.cost.exact[pivots.column], pivot_columns)
    work.postsolve_stack.append(
        _Substitution(pivots, work.rhs.exact[pivots.row], pivot_rows, saved)
    )
    _eliminate_costs(work, pivots[work.cost.approx[pivots.column] != 0], pivot_rows)
    if len(pivot_columns):
        pivot_of = np.empty(work.columns, dtype=np.int64)
        pivot_of[pivots.column] = np.arange(len(pivots))
        own_pivot = pivots[pivot_of[pivot_columns.column]]
        ratios = quotients(pivot_columns.exact, own_pivot.exact)
        approx = pivot_columns.approx / own_pivot.approx
        subtract_rows(work, Entries(pivot_columns.row, own_pivot.row, ratios, approx), pivot_rows)
    work.row_kept[pivots.row] = False
    work.column_kept[pivots.column] = False


def _eliminate_costs(work: Workspace, pivots: Entries, pivot_rows: Entries) -> None:
    """Subtract cⱼ/aᵢⱼ times each pivot row from the costs, which makes cⱼ zero."""
    if not len(pivots):
        return
    dual_values = quotients(work.cost.exact[pivots.column], pivots.exact)
    work.offset += Vector(dual_values).dot(work.rhs.exact[pivots.row])
    entries = pivot_rows[mask_of(work.rows, pivots.row)[pivot_rows.row]]
    y = spread(work.rows, pivots.row, dual_values)
    work.cost.subtract(entries.column, products(entries.exact, y[entries.row]))
