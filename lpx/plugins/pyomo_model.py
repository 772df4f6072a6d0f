"""A Pyomo model as exact data by name, and the edits that take a `Problem` from one to the next."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import pyomo.environ as pyo
from gmpy2 import mpq
from pyomo.contrib.solver.common.util import IncompatibleModelError, get_objective
from pyomo.core.base.block import BlockData
from pyomo.core.base.component import ActiveComponent

from lpx.api.inputs import as_infinity, exact_bound
from lpx.api.problem import Problem
from lpx.core.arrays import INFINITY, ZERO
from lpx.io.names import made_unique
from lpx.plugins.affine import Affine
from lpx.plugins.pyomo_expressions import Linearizer

Limits = tuple[mpq | float, mpq | float]

_SUPPORTED = {pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix}


@dataclass(frozen=True)
class Snapshot:
    """The LP that a model states, with the present values of its Params and fixed variables.

    Its columns are the other variables that an active constraint or the objective uses.
    """

    variables: dict[str, Any] = field(default_factory=dict)
    constraints: dict[str, Any] = field(default_factory=dict)
    bounds: dict[str, Limits] = field(default_factory=dict)
    row_bounds: dict[str, Limits] = field(default_factory=dict)
    rows: dict[str, dict[str, mpq]] = field(default_factory=dict)
    costs: dict[str, mpq] = field(default_factory=dict)
    constant: mpq = ZERO
    maximize: bool = False
    has_objective: bool = False
    # The variables that are not continuous in the model.
    integers: frozenset[str] = frozenset()
    # The functions whose values were taken in floating point.
    rounded: frozenset[str] = frozenset()


def snapshot(block: Any, relax_integrality: bool) -> Snapshot:
    _check_components(block)
    reader = Linearizer()
    constraints = _by_name(list(block.component_data_objects(pyo.Constraint, active=True)))
    bodies, row_bounds = {}, {}
    for name, constraint in constraints.items():
        bodies[name], row_bounds[name] = _row(reader, constraint, f"constraint {name}")
    objective = get_objective(block)
    goal = Affine() if objective is None else reader.affine(objective.expr, "the objective")
    variables = _by_name(list(reader.variables.values()))
    names = {id(variable): name for name, variable in variables.items()}
    integers = [name for name, variable in variables.items() if not variable.is_continuous()]
    if integers and not relax_integrality:
        raise IncompatibleModelError(
            f"variable {integers[0]} is not continuous; lpx solves linear programs only, "
            'and SolverFactory("lpx", relax_integrality=True) solves the relaxation'
        )

    def named(function: Affine) -> dict[str, mpq]:
        return {names[key]: value for key, value in function.coefficients.items()}

    return Snapshot(
        variables,
        constraints,
        {name: _bounds(reader, variable, name) for name, variable in variables.items()},
        row_bounds,
        rows={name: named(body) for name, body in bodies.items()},
        costs=named(goal),
        constant=goal.constant,
        maximize=objective is not None and objective.sense == pyo.maximize,
        has_objective=objective is not None,
        integers=frozenset(integers),
        rounded=frozenset(reader.rounded),
    )


def update(problem: Problem, old: Snapshot, new: Snapshot) -> None:
    """Edit a problem that holds `old` until it holds `new`. It keeps its basis."""
    for name in [name for name in old.rows if name not in new.rows]:
        problem.remove_row(name)
    for name in [name for name in old.bounds if name not in new.bounds]:
        problem.remove_column(name)
    for name, (lower, upper) in new.bounds.items():
        if name not in old.bounds:
            problem.add_column(name, lower=lower, upper=upper)
        elif old.bounds[name] != (lower, upper):
            problem.set_column_bounds(name, lower, upper)
    for name, (lower, upper) in new.row_bounds.items():
        if name not in old.rows:
            problem.add_row(name, new.rows[name], lower=lower, upper=upper)
            continue
        if old.row_bounds[name] != (lower, upper):
            problem.set_row_bounds(name, lower, upper)
        before, after = old.rows[name], new.rows[name]
        for column in before | after:
            if column in new.bounds and before.get(column) != after.get(column):
                problem.set_coefficient(name, column, after.get(column, ZERO))
    problem.set_objective(new.costs, maximize=new.maximize, constant=new.constant)


def _check_components(block: Any) -> None:
    """Refuse what would else be left out, such as special ordered sets and disjunctions."""
    if not isinstance(block, BlockData) or not block.parent_component().is_constructed():
        raise IncompatibleModelError("lpx needs a ConcreteModel, an instance or one of its blocks")
    kinds = block.collect_ctypes(active=True) - _SUPPORTED
    if others := sorted(kind.__name__ for kind in kinds if issubclass(kind, ActiveComponent)):
        raise IncompatibleModelError(f"lpx cannot solve a model with an active {others[0]}")


def _by_name(components: list[Any]) -> dict[str, Any]:
    """Variables of another model can have the names of this one's."""
    return dict(zip(made_unique([each.name for each in components]), components, strict=True))


def _row(reader: Linearizer, constraint: Any, label: str) -> tuple[Affine, Limits]:
    """The body, and the limits of its linear part."""
    lower, body, upper = constraint.to_bounded_expression()
    function = reader.affine(body, label)
    return function, _limits(reader, (lower, upper), function.constant, label)


def _bounds(reader: Linearizer, variable: Any, name: str) -> Limits:
    return _limits(reader, (variable.lower, variable.upper), ZERO, f"variable {name}")


def _limits(reader: Linearizer, sides: tuple[Any, Any], offset: mpq, label: str) -> Limits:
    """Two sides less an offset. A side may be None, infinite, or an expression in Params."""

    def limit(side: Any, missing: float) -> mpq | float:
        if side is None:
            return missing
        if (infinity := _infinity(side)) is not None:
            return exact_bound(infinity, missing, label)
        return reader.affine(side, label).constant - offset

    return limit(sides[0], -INFINITY), limit(sides[1], INFINITY)


def _infinity(side: Any) -> float | None:
    """±inf if the side is that. One that cannot be evaluated gets its error from the reader."""
    try:
        return as_infinity(pyo.value(side, exception=False))
    except (ArithmeticError, ValueError):
        return None
