"""A column whose value is known moves to the right-hand side."""

from dataclasses import dataclass

import numpy as np

from lpx.model import ZERO, Indices, Rationals
from lpx.solver.presolve.arrays import spread
from lpx.solver.presolve.undo import Point, Undo
from lpx.solver.presolve.workspace import Workspace


@dataclass(frozen=True, eq=False)
class _Fixed(Undo):
    columns: Indices
    values: Rationals

    def restore_primal(self, x: Point) -> None:
        x.values[self.columns] = self.values * x.scale


def remove_fixed_columns(work: Workspace) -> None:
    columns = np.flatnonzero((work.lower.rough == work.upper.rough) & work.column_kept)
    columns = columns[work.lower.exact[columns] == work.upper.exact[columns]]
    fix_columns(work, columns, work.lower.exact[columns])


def fix_columns(work: Workspace, columns: Indices, values: Rationals) -> None:
    """The caller sees to it that the reduced costs will have signs that suit the values."""
    if not len(columns):
        return
    nonzero = values.astype(bool)
    if nonzero.any():
        moved, amounts = columns[nonzero], values[nonzero]
        entries = work.entries[work.in_columns(moved)]
        x = spread(work.columns, moved, amounts)
        work.rhs.subtract(entries.row, entries.exact * x[entries.column])
        work.offset += np.add.reduce(work.cost.exact[moved] * amounts, initial=ZERO)
        work.undos.append(_Fixed(moved, amounts))
    work.remove_columns(columns)
