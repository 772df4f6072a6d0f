"""From a model to standard form, and from a standard form's solution back.

The model's columns come first. Each row i that is no equation follows with a slack column −eᵢ,
which takes the row's bounds, so the slack's value is the row's activity.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lpx.core.arrays import ONE, Indices, compare, filled
from lpx.core.basis import BASIC, LOWER, Basis
from lpx.core.matrix import SparseMatrix
from lpx.core.model import Model, StandardForm
from lpx.core.solution import IIS, Solution
from lpx.solver.transforms.transform import ObjectiveMap


def slack_rows(model: Model) -> Indices:
    """The rows that get a slack column, in the order of those columns."""
    return np.flatnonzero(compare(model.row_lower, model.row_upper))


def crossed_bounds(model: Model) -> Solution | None:
    """The proof of infeasibility for a model that has no standard form because bounds cross."""
    for j in (compare(model.lower, model.upper) > 0).nonzero()[0][:1].tolist():
        return Solution("infeasible", conflict=model.column_names[j], iis=IIS({j: "both"}, {}))
    for i in (compare(model.row_lower, model.row_upper) > 0).nonzero()[0][:1].tolist():
        return Solution("infeasible", conflict=model.row_names[i], iis=IIS({}, {i: "both"}))
    return None


@dataclass(frozen=True, eq=False)
class Standardised:
    """The `Transform` of a model into standard form."""

    model: Model

    @cached_property
    def form(self) -> StandardForm:
        model, slacks = self.model, slack_rows(self.model)
        rhs = model.row_lower.copy()
        rhs[slacks] = filled(len(slacks))
        cost = -model.cost if model.maximize else model.cost
        return StandardForm(
            matrix=model.matrix.beside(SparseMatrix.unit_columns(model.matrix.rows, slacks, -ONE)),
            rhs=rhs,
            cost=np.concatenate([cost, filled(len(slacks))]),
            lower=np.concatenate([model.lower, model.row_lower[slacks]]),
            upper=np.concatenate([model.upper, model.row_upper[slacks]]),
        )

    @property
    def objective(self) -> ObjectiveMap:
        return ObjectiveMap(self.model.constant, -1 if self.model.maximize else 1)

    def postsolve(self, solution: Solution) -> Solution:
        # A slice would be a view, which keeps the slacks' values in memory.
        own, dual = np.arange(self.model.matrix.columns), solution.dual
        if dual is not None and self.model.maximize and solution.status == "optimal":
            dual = dual.negated()
        return Solution(
            solution.status,
            primal=None if solution.primal is None else solution.primal.take(own),
            dual=dual,
            ray=None if solution.ray is None else solution.ray.take(own),
            basis=None if solution.basis is None else self._basis(solution.basis),
            iis=None if solution.iis is None else self._iis(solution.iis),
        )

    def standard_basis(self, basis: Basis) -> Basis:
        """A basis of the model as one of the standard form: a slack takes its row's status."""
        slacks, rows = slack_rows(self.model), basis.rows.copy()
        rows[slacks] = LOWER
        return Basis(np.concatenate([basis.columns, basis.rows[slacks]]), rows)

    def _basis(self, basis: Basis) -> Basis:
        """A row takes its slack's status, unless it has none or its logical column is basic."""
        count, slacks, rows = self.model.matrix.columns, slack_rows(self.model), basis.rows.copy()
        rows[slacks] = np.where(rows[slacks] == BASIC, BASIC, basis.columns[count:])
        return Basis(basis.columns[:count], rows)

    def _iis(self, iis: IIS) -> IIS:
        """A row with a slack takes part by the slack's bound. An equation keeps its own side."""
        count, slacks = self.model.matrix.columns, slack_rows(self.model).tolist()
        with_slack = set(slacks)
        rows = {i: side for i, side in iis.rows.items() if i not in with_slack}
        rows |= {slacks[j - count]: side for j, side in iis.columns.items() if j >= count}
        columns = {j: side for j, side in iis.columns.items() if j < count}
        return IIS(dict(sorted(columns.items())), dict(sorted(rows.items())))


def to_standard_form(model: Model) -> StandardForm:
    return Standardised(model).form
