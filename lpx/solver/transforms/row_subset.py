"""The relaxation of a standard form to a subset of its inequalities."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lpx.core.arrays import Indices, Mask, Rationals, is_finite, other_indices
from lpx.core.matrix import SparseMatrix
from lpx.core.model import StandardForm
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.transforms.singletons import Singletons
from lpx.solver.transforms.transform import SAME_OBJECTIVE, ObjectiveMap


@dataclass(frozen=True, eq=False)
class Inequalities:
    """The rows of `form` that have a slack: a singleton column without a cost.

    Without their slacks they read  lower ≤ `matrix` · x[`columns`] ≤ upper.
    """

    form: StandardForm
    slacks: Singletons

    @classmethod
    def of(cls, form: StandardForm) -> Inequalities:
        """A row's slack is its last candidate, since a model's own columns come first."""
        singletons = Singletons.of(form)
        return cls(form, singletons[np.flatnonzero(singletons.breakpoint == 0)[::-1]].one_per_row())

    def __len__(self) -> int:
        return len(self.slacks)

    @cached_property
    def columns(self) -> Indices:
        return other_indices(self.form.matrix.columns, self.slacks.column)

    @cached_property
    def matrix(self) -> SparseMatrix:
        return self.form.matrix.take_columns(self.columns).take_rows(self.slacks.row)

    @cached_property
    def lower(self) -> Rationals:
        return self._rhs_minus(self.slacks.most)

    @cached_property
    def upper(self) -> Rationals:
        return self._rhs_minus(self.slacks.least)

    def _rhs_minus(self, activity: Rationals) -> Rationals:
        rhs, bounds = self.form.rhs[self.slacks.row], -activity
        shifted = rhs.astype(bool) & is_finite(bounds)
        bounds[shifted] += rhs[shifted]
        return bounds


@dataclass(frozen=True, eq=False)
class RowSubset:
    """The `Transform` that leaves out the inequalities that are not `chosen`, with their slacks."""

    inequalities: Inequalities
    chosen: Mask
    objective: ObjectiveMap = SAME_OBJECTIVE

    @cached_property
    def form(self) -> StandardForm:
        whole, rows, columns = self.inequalities.form, self._rows, self._columns
        return StandardForm(
            whole.matrix.take_rows(rows).take_columns(columns),
            whole.rhs[rows],
            whole.cost[columns],
            whole.lower[columns],
            whole.upper[columns],
        )

    def without_slacks(self, solution: Solution) -> Solution:
        """The solution with its point and its ray cut to the columns of `Inequalities.matrix`."""
        at = np.searchsorted(self._columns, self.inequalities.columns)
        primal, ray = (None if v is None else v.take(at) for v in (solution.primal, solution.ray))
        return replace(solution, primal=primal, ray=ray)

    def postsolve(self, solution: Solution) -> Solution:
        """The whole form's solution, if its point and ray satisfy the rows that were left out."""
        whole, short, y = self.inequalities.form, self.without_slacks(solution), solution.dual
        if y is not None:
            y = Vector.from_blocks(whole.matrix.rows, [(self._rows, y)])
        x = None if short.primal is None else self._with_slacks(short.primal, whole.rhs)
        ray = None if short.ray is None else self._with_slacks(short.ray, 0 * whole.rhs)
        return Solution(solution.status, x, y, ray)

    @cached_property
    def _rows(self) -> Indices:
        left_out = self.inequalities.slacks.row[~self.chosen]
        return other_indices(self.inequalities.form.matrix.rows, left_out)

    @cached_property
    def _columns(self) -> Indices:
        left_out = self.inequalities.slacks.column[~self.chosen]
        return other_indices(self.inequalities.form.matrix.columns, left_out)

    def _with_slacks(self, x: Vector, rhs: Rationals) -> Vector:
        rows = self.inequalities
        slacks = rows.slacks.values_for(rows.matrix.residual(rhs[rows.slacks.row], x))
        blocks = [(rows.columns, x), (rows.slacks.column, slacks)]
        return Vector.from_blocks(rows.form.matrix.columns, blocks)
