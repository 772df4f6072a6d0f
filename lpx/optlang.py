"""An interface for optlang, and so for cobrapy: once this is imported, `model.solver = "lpx"`.

Each change goes to one `Problem`, so a solve starts from the last basis. optlang looks for an
interface's classes in the module that defines its `Model`, which is why they share this file.
"""

# optlang has no types, and its properties can only be overridden with new ones.
# mypy: disable-error-code="misc, untyped-decorator"

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from gmpy2 import mpq

from lpx.api.problem import Problem
from lpx.api.result import Result
from lpx.core.arrays import ZERO
from lpx.core.clock import OUT_OF_MEMORY
from lpx.core.extras import require
from lpx.io.reader import read_bytes
from lpx.io.writer import model_bytes

require("optlang", "lpx.optlang")

import optlang  # noqa: E402
from optlang import interface  # noqa: E402
from optlang.exceptions import IndicatorConstraintsNotSupported  # noqa: E402

from lpx.plugins import optlang_json  # noqa: E402
from lpx.plugins.affine import Affine  # noqa: E402
from lpx.plugins.optlang_expressions import LinearExpression, by_name  # noqa: E402
from lpx.plugins.optlang_numbers import Optimum, exact_limits, lossless_bound  # noqa: E402
from lpx.plugins.optlang_settings import Configuration  # noqa: E402
from lpx.plugins.optlang_values import Part, Values  # noqa: E402

__all__ = ["Configuration", "Constraint", "Model", "Objective", "Variable"]


class Variable(interface.Variable):
    """A column. optlang queues changes to its bounds, so they are checked before that."""

    def __init__(self, name: str, lb: Any = None, ub: Any = None, *rest: Any, **named: Any) -> None:
        exact_limits(lb, ub, name)
        super().__init__(name, lb, ub, *rest, **named)

    @interface.Variable.lb.setter
    def lb(self, value: Any) -> None:
        exact_limits(value, None, self.name)
        interface.Variable.lb.fset(self, value)

    @interface.Variable.ub.setter
    def ub(self, value: Any) -> None:
        exact_limits(None, value, self.name)
        interface.Variable.ub.fset(self, value)

    def set_bounds(self, lb: Any, ub: Any) -> None:
        exact_limits(lb, ub, self.name)
        super().set_bounds(lb, ub)

    @interface.Variable.type.setter
    def type(self, value: str) -> None:
        interface.Variable.type.fset(self, value)
        if self.problem is not None:
            self.problem._note_type(self)
            self.set_bounds(self.lb, self.ub)

    @interface.Variable.name.setter
    def name(self, value: str) -> None:
        if getattr(self, "problem", None) is not None:
            self.problem._rename(self, value)
        interface.Variable.name.fset(self, value)

    @property
    def primal(self) -> float | None:
        return _value(self, "primal")

    @property
    def dual(self) -> float | None:
        return _value(self, "reduced_cost")

    def to_json(self) -> dict[str, Any]:
        return optlang_json.variable(self.name, self.type, self.lb, self.ub)

    @classmethod
    def from_json(cls, json_obj: dict[str, Any]) -> Any:
        return super().from_json(optlang_json.with_exact_bounds(json_obj))


class Constraint(LinearExpression, interface.Constraint):
    """A row. As in optlang's other solvers, a constant term is moved to the bounds."""

    _INDICATOR_CONSTRAINT_SUPPORT = False

    def __init__(self, expression: Any, *rest: Any, **named: Any) -> None:
        super().__init__(expression, *rest, **named)
        self._read(expression)
        if self._function.constant and (self.lb, self.ub) != (None, None):
            self._lb, self._ub = map(lossless_bound, self._limits())
            self._become(replace(self._function, constant=ZERO))

    @interface.Constraint.lb.setter
    def lb(self, value: Any) -> None:
        exact_limits(value, None, "a constraint")
        interface.Constraint.lb.fset(self, value)
        self._send_limits()

    @interface.Constraint.ub.setter
    def ub(self, value: Any) -> None:
        exact_limits(None, value, "a constraint")
        interface.Constraint.ub.fset(self, value)
        self._send_limits()

    @interface.Constraint.name.setter
    def name(self, value: str) -> None:
        if self.problem is not None:
            self.problem._rename(self, value)
        interface.Constraint.name.fset(self, value)

    @property
    def primal(self) -> float | None:
        activity = _value(self, "activity")
        return None if activity is None else activity + float(self._function.constant)

    @property
    def dual(self) -> float | None:
        return _value(self, "dual")

    def _limits(self) -> tuple[mpq | float, mpq | float]:
        """The limits of the linear part."""
        lower, upper = (
            limit if isinstance(limit, float) else limit - self._function.constant
            for limit in exact_limits(self.lb, self.ub, self.name)
        )
        return lower, upper

    def _send_limits(self) -> None:
        if self.problem is not None:
            self.problem._problem.set_row_bounds(self.name, *self._limits())

    def _send_coefficient(self, name: str, value: mpq) -> None:
        self.problem._problem.set_coefficient(self.name, name, value)

    def _replace(self, function: Affine) -> None:
        if self.problem is not None:
            self.problem._add_missing_variables(function)
            for variable in self._function.coefficients | function.coefficients:
                self._send_coefficient(variable.name, function.coefficients.get(variable, ZERO))
        self._function = function
        self._send_limits()

    def to_json(self) -> dict[str, Any]:
        return optlang_json.constraint(self.name, self._json_expression(), self.lb, self.ub)

    @classmethod
    def from_json(cls, json_obj: dict[str, Any], variables: Any = None) -> Any:
        record = optlang_json.with_exact_bounds(json_obj)
        if record["indicator_variable"] is not None:
            raise IndicatorConstraintsNotSupported(f"{record['name']} has an indicator variable")
        function = optlang_json.function(record["expression"], variables or {}, record["name"])
        return cls(function, lb=record["lb"], ub=record["ub"], name=record["name"])


class Objective(LinearExpression, interface.Objective):
    def __init__(self, expression: Any, *rest: Any, **named: Any) -> None:
        super().__init__(expression, *rest, **named)
        self._read(expression)
        self._expression = None  # optlang's objectives have float coefficients: 1.0*x for x.
        interface.Objective.direction.fset(self, self._direction)

    @property
    def value(self) -> float | None:
        """The last solve's optimum, rounded to the feasible side; None if it found none."""
        result = None if self.problem is None else self.problem.result
        if result is None or result.optimum is None:
            return None
        return Optimum.of(result.optimum, result.model.maximize)

    @interface.Objective.direction.setter
    def direction(self, value: str) -> None:
        if value != self._direction:
            interface.Objective.direction.fset(self, value)
            self._replace(self._current())

    def _send_coefficient(self, name: str, value: mpq) -> None:
        self.problem._problem.set_cost(name, value)

    def _replace(self, function: Affine) -> None:
        if self.problem is not None:
            self.problem._add_missing_variables(function)
            self.problem._problem.set_objective(
                by_name(function), maximize=self.direction == "max", constant=function.constant
            )
        self._function = function

    def to_json(self) -> dict[str, Any]:
        return optlang_json.objective(self.name, self._json_expression(), self.direction)

    @classmethod
    def from_json(cls, json_obj: dict[str, Any], variables: Any = None) -> Any:
        function = optlang_json.function(json_obj["expression"], variables or {}, "the objective")
        return cls(function, direction=json_obj["direction"], name=json_obj["name"])


class Model(interface.Model):
    """Solves exactly. Floats are read as they print, and values are given as the nearest floats.

    `result` holds the last proof, with exact values. `problem` is the `lpx.Problem` behind it.
    """

    def _initialize_problem(self) -> None:
        self._problem = Problem(maximize=True)
        self._integers: set[Variable] = set()
        self._values: Values | None = None

    def _initialize_model_from_problem(self, problem: Any) -> None:
        if not isinstance(problem, Problem):
            raise TypeError(f"expected an lpx.Problem, found {type(problem).__name__}")
        self._initialize_problem()
        self._init_from_json(optlang_json.model(problem.model))

    @property
    def problem(self) -> Problem:
        self.update()
        return self._problem

    @property
    def result(self) -> Result | None:
        return None if self._values is None else self._values.result

    @interface.Model.objective.setter
    def objective(self, value: Objective) -> None:
        if not isinstance(value, Objective):
            raise TypeError(f"the objective must be an lpx.optlang.Objective, not {type(value)}")
        self.update()
        self._add_missing_variables(value._function)
        self._objective.problem = None
        self._objective: Objective = value
        value.problem = self
        value._replace(value._function)

    @property
    def is_integer(self) -> bool:
        self.update()
        return bool(self._integers)

    def optimize(self) -> str:
        if self.is_integer:
            name = min(variable.name for variable in self._integers)
            raise ValueError(
                f"{name} is an integer variable; lpx solves linear programs only, "
                'and type = "continuous" gives the relaxation'
            )
        settings, is_first = self.configuration, self._values is None
        self._values = self._status = None
        # Modellers expect a basic solution, which the later solves' pivots give by themselves.
        result = self._problem.solve(
            vertex=is_first, presolve=bool(settings.presolve), time_limit=settings.timeout
        )
        self._values = Values(result)
        _warn(result.warnings)
        if settings.verbosity >= 2:
            print(f"lpx: {result!r}")
        stop = interface.MEMORY_LIMIT if result.limit == OUT_OF_MEMORY else interface.TIME_LIMIT
        self._status = status = stop if result.status == "limit" else result.status
        return str(status)

    def _get_primal_values(self) -> list[Any]:
        return self._all_values(self.variables, "primal")

    def _get_reduced_costs(self) -> list[Any]:
        return self._all_values(self.variables, "reduced_cost")

    def _get_shadow_prices(self) -> list[Any]:
        return self._all_values(self.constraints, "dual")

    def _all_values(self, owners: Any, part: Part) -> list[Any]:
        return [None] * len(owners) if self._values is None else self._values.of(owners, part)

    def _rename(self, owner: Variable | Constraint, name: str) -> None:
        LinearExpression._validate_optimization_expression_name(name)
        problem = self.problem  # The queued changes come first, and may remove the owner.
        if owner.problem is self:
            rename = problem.rename_column if isinstance(owner, Variable) else problem.rename_row
            rename(owner.name, name)
        if self._values is not None:
            self._values.former_names.setdefault(owner, owner.name)

    def _note_type(self, variable: Variable) -> None:
        (self._integers.discard if variable.type == "continuous" else self._integers.add)(variable)

    def _add_variables(self, variables: list[Variable]) -> None:
        for variable in variables:
            super()._add_variables([variable])
            lower, upper = exact_limits(variable.lb, variable.ub, variable.name)
            self._problem.add_column(variable.name, lower=lower, upper=upper)
            self._note_type(variable)

    def _add_missing_variables(self, function: Affine) -> None:
        missing = [variable for variable in function.coefficients if variable.problem is not self]
        if strangers := [each.name for each in missing if not isinstance(each, Variable)]:
            raise TypeError(f"the variable {strangers[0]} belongs to another solver's interface")
        self._add_variables(sorted(missing, key=lambda variable: variable.name))

    def _add_constraints(self, constraints: list[Constraint], sloppy: bool = False) -> None:
        for constraint in constraints:
            function, (lower, upper) = constraint._function, constraint._limits()
            self._add_missing_variables(function)
            super()._add_constraints([constraint], sloppy=True)
            self._problem.add_row(constraint.name, by_name(function), lower=lower, upper=upper)

    def _set_variable_bounds_on_problem(self, var_lb: list[Any], var_ub: list[Any]) -> None:
        for variable in dict(var_lb + var_ub):
            limits = exact_limits(variable.lb, variable.ub, variable.name)
            self._problem.set_column_bounds(variable.name, *limits)

    def _remove_variables(self, variables: list[Variable]) -> None:
        if strangers := [each.name for each in variables if each not in self._variables]:
            raise LookupError(f"{strangers[0]} is not a variable of the model")
        for variable in (removed := set(variables)):
            self._problem.remove_column(variable.name)
            del self._variables[variable.name]
            del self._variables_to_constraints_mapping[variable.name]
            variable.problem = None
        self._integers -= removed
        for expression in (self._objective, *self._constraints):
            expression._drop(removed)

    def _remove_constraints(self, constraints: list[Constraint]) -> None:
        if strangers := [each.name for each in constraints if each not in self._constraints]:
            raise LookupError(f"{strangers[0]} is not a constraint of the model")
        for constraint in dict.fromkeys(constraints):
            self._problem.remove_row(constraint.name)
            del self._constraints[constraint.name]
            constraint.problem = None

    def to_lp(self) -> str:
        integer = tuple(j for j, each in enumerate(self.variables) if each in self._integers)
        text, notes = model_bytes(replace(self.problem.model, integer=integer), "model.lp")
        _warn(notes)
        return text.decode()

    @classmethod
    def from_lp(cls, lp_problem_str: str) -> Any:
        model = read_bytes(lp_problem_str.encode(), "model.lp")
        _warn(model.warnings)
        return cls.from_json(optlang_json.model(model))

    def __getstate__(self) -> tuple[dict[str, Any], dict[str, Any]]:
        return self.to_json(), self.configuration.__getstate__()

    def __setstate__(self, state: tuple[dict[str, Any], dict[str, Any]]) -> None:
        super().__setstate__(state[0])
        self.configuration = Configuration(self, **state[1])

    def __deepcopy__(self, _memo: dict[int, Any]) -> Model:
        """As by default, but without a second copy of the state, which is new already."""
        copy = type(self)()
        copy.__setstate__(self.__getstate__())
        return copy


def _value(owner: Variable | Constraint, part: Part) -> float | None:
    """Its entry in a part of the last result, or None before any solve."""
    values: Values | None = None if owner.problem is None else owner.problem._values
    return None if values is None else values.of([owner], part)[0]


def _warn(notes: Iterable[str]) -> None:
    for note in notes:
        warnings.warn(f"lpx: {note}", stacklevel=3)


# cobrapy lists the attributes of optlang whose names end so, when it is imported.
optlang.lpx_interface = sys.modules[__name__]
if "cobra.util.solver" in sys.modules:
    sys.modules["cobra.util.solver"].solvers["lpx"] = sys.modules[__name__]
