"""Fixed columns: a column whose value is known moves to the right-hand side and the offset."""

from dataclasses import dataclass

from lpx.core.arrays import Indices, Rationals, compare, signs_of
from lpx.core.vector import Vector
from lpx.solver.linalg.rational.vectors import spread
from lpx.solver.presolve.arrays import mask_of, products, where
from lpx.solver.presolve.postsolve import Point, PostsolveStep
from lpx.solver.presolve.workspace import Workspace


@dataclass(frozen=True, eq=False)
class _FixedColumns(PostsolveStep):
    columns: Indices
    values: Rationals

    def postsolve_primal(self, x: Point) -> None:
        x[self.columns] = Vector(x.constants(self.values))


def remove_fixed_columns(work: Workspace) -> None:
    columns = where((work.lower.approx == work.upper.approx) & work.column_kept)
    columns = columns[compare(work.lower.exact[columns], work.upper.exact[columns]) == 0]
    fix_columns(work, columns, work.lower.exact[columns])


def fix_columns(work: Workspace, columns: Indices, values: Rationals) -> None:
    """Remove the columns at these values.

    The caller must ensure that, after postsolve, their reduced costs have signs that suit the
    values.
    """
    if not len(columns):
        return
    entries = work.remove_columns(columns)
    nonzero = signs_of(values) != 0
    if nonzero.any():
        moved, amounts = columns[nonzero], values[nonzero]
        entries = entries[mask_of(work.columns, moved)[entries.column]]
        x = spread(work.columns, moved, amounts)
        work.rhs.subtract(entries.row, products(entries.exact, x[entries.column]))
        work.offset += Vector(amounts).dot(work.cost.exact[moved])
        work.postsolve_stack.append(_FixedColumns(moved, amounts))
