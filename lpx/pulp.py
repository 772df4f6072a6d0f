"""A solver class for PuLP: `problem.solve(LPX())`."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from lpx.api.exact_values import ValuesByName
from lpx.api.inputs import exact_bound, exact_number, matrix_of
from lpx.api.result import Result
from lpx.api.solve import solve
from lpx.core.arrays import INFINITY, rationals
from lpx.core.clock import OUT_OF_MEMORY
from lpx.core.extras import require
from lpx.core.model import Model
from lpx.io.names import made_unique
from lpx.solver.methods import DEFAULT_STRATEGY

require("pulp", "lpx.pulp")

import pulp  # noqa: E402

__all__ = ["LPX"]

# PuLP's codes for a status and for the kind of solution. Version 4 has only the first.
_STATUSES = {"optimal": (1, 1), "infeasible": (-1, -1), "unbounded": (-2, -2), "limit": (0, 0)}

_Values = Mapping[str, Fraction] | None


class LPX(pulp.LpSolver):  # type: ignore[misc]
    """Solves a PuLP problem exactly. Its floats are read as they print: 0.1 is 1/10.

    The solution is a vertex. `varValue`, `dj`, `pi` and `slack` become Fractions, or floats with
    `fractions=False` and in PuLP 4, which stores nothing else. `result` holds the last proof, with
    exact values. A problem with integer variables is refused, unless `mip=False` asks for its
    relaxation.
    """

    name = "LPX"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = False,
        timeLimit: float | None = None,
        *,
        strategy: str = DEFAULT_STRATEGY,
        vertex: bool = True,
        fractions: bool = True,
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit)
        self.optionsDict: dict[str, Any] = {
            "strategy": strategy,
            "vertex": vertex,
            "fractions": fractions,
        }
        self.result: Result | None = None

    def available(self) -> bool:
        return True

    def copy(self) -> LPX:
        return LPX(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def toDict(self) -> dict[str, Any]:
        """PuLP's own leaves out a time limit of zero."""
        limit = {} if self.timeLimit is None else {"timeLimit": self.timeLimit}
        return {**super().toDict(), **limit}

    def actualSolve(self, lp: Any, **_: Any) -> Any:
        """Returns the status, or in PuLP 4 the `LpSolveStats` that hold it."""
        if self.mip and lp.isMIP():
            raise pulp.PulpSolverError(
                "lpx solves linear programs only; LPX(mip=False) solves the relaxation"
            )
        began = pulp.apis.core.clocks() if hasattr(self, "buildStats") else None
        variables, constraints = lp.variables(), _constraints(lp)
        model = _model(lp, variables, constraints)
        self.result = result = solve(
            model,
            strategy=self.optionsDict["strategy"],
            vertex=self.optionsDict["vertex"],
            time_limit=self.timeLimit,
        )
        values = _values(model, result)
        for attribute in ("varValue", "dj"):
            self._assign(variables, attribute, values.get(attribute))
        for attribute in ("pi", "slack"):
            self._assign(list(constraints.values()), attribute, values.get(attribute))
        if self.msg:
            objective = "" if result.objective is None else f" {result.objective}"
            print(f"lpx: {result.status}{objective}{' (relaxation)' * result.relaxed}")
            print(*(f"lpx: {warning}\n" for warning in result.warnings), sep="", end="")
        status, solution = _STATUSES[result.status]
        if began is None:
            lp.assignStatus(status, solution)
            return status
        if result.limit:
            stops = pulp.LpSolveStatus
            status = stops.MemoryLimit if result.limit == OUT_OF_MEMORY else stops.TimeLimit
        return self.buildStats(lp, status, result.status == "optimal", start=began)

    def _assign(self, items: list[Any], attribute: str, values: _Values) -> None:
        """Set an attribute of each variable or constraint. Without values, clear the stale ones."""
        as_fractions = self.optionsDict["fractions"]
        found = [None] * len(items) if values is None else values.values()
        for item, value in zip(items, found, strict=True):
            setattr(item, attribute, value if value is None or as_fractions else float(value))


# `getSolver` and `getSolverFromDict` find a solver in this list. Early versions lack `addSolver`.
if all(solver.name != LPX.name for solver in pulp.apis._all_solvers):
    pulp.apis._all_solvers.append(LPX)


def _constraints(lp: Any) -> dict[str, Any]:
    """The constraints by name. Special ordered sets are refused."""
    is_version_4 = hasattr(lp, "has_sos")
    if lp.has_sos() if is_version_4 else lp.sos1 or lp.sos2:
        raise pulp.PulpSolverError("lpx cannot solve a problem with special ordered sets")
    if is_version_4:
        listed = lp.constraints()
        names = [each.name or f"_C{number}" for number, each in enumerate(listed, 1)]
        return dict(zip(made_unique(names), listed, strict=True))
    # PuLP 3.3 deprecates the only way to the names that it gave to unnamed constraints.
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        return dict(lp.constraints.items())


def _model(lp: Any, variables: list[Any], constraints: dict[str, Any]) -> Model:
    names = [variable.name for variable in variables]
    positions = {name: j for j, name in enumerate(names)}
    if len(positions) < len(names):
        raise pulp.PulpSolverError("two variables have the same name")
    coefficients = {
        (i, positions[variable.name]): exact_number(value, name)
        for i, (name, constraint) in enumerate(constraints.items())
        for variable, value in constraint.items()
    }
    sides = [(c.sense, -exact_number(c.constant, name)) for name, c in constraints.items()]
    objective = lp.objective
    costs = {} if objective is None else {each.name: cost for each, cost in objective.items()}
    constant = 0 if objective is None else objective.constant
    return Model(
        matrix_of((len(constraints), len(names)), coefficients),
        cost=rationals([exact_number(costs.get(name, 0), name) for name in names]),
        lower=rationals([exact_bound(v.lowBound, -INFINITY, v.name) for v in variables]),
        upper=rationals([exact_bound(v.upBound, INFINITY, v.name) for v in variables]),
        row_lower=rationals(
            [-INFINITY if sense == pulp.LpConstraintLE else b for sense, b in sides]
        ),
        row_upper=rationals(
            [INFINITY if sense == pulp.LpConstraintGE else b for sense, b in sides]
        ),
        column_names=names,
        row_names=list(constraints),
        maximize=lp.sense == pulp.LpMaximize,
        constant=exact_number(constant, "the objective's constant"),
        integer=tuple(j for j, each in enumerate(variables) if each.cat == pulp.LpInteger),
    )


def _values(model: Model, result: Result) -> dict[str, _Values]:
    """An optimum's values, reduced costs, duals and slacks, under PuLP's names for them."""
    if result.status != "optimal":
        return {}
    assert result.proof is not None and result.proof.primal is not None
    sides = np.where(model.row_upper == INFINITY, model.row_lower, model.row_upper)
    slack = ValuesByName(model.row_names, model.matrix.residual(sides, result.proof.primal))
    return {"varValue": result.primal, "dj": result.reduced_cost, "pi": result.dual, "slack": slack}
