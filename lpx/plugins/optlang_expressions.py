"""The linear expression of an optlang constraint or objective, with exact coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, Self

from gmpy2 import mpq
from optlang import interface, symbolics

from lpx.core.arrays import ONE, ZERO
from lpx.plugins import optlang_json
from lpx.plugins.affine import Affine, not_linear
from lpx.plugins.optlang_numbers import as_float, exact, lossless


class LinearExpression(interface.OptimizationExpression):  # type: ignore[misc]
    """Holds `_function`, which is what gets solved, and its symbolic form.

    SymPy is slow, so after a change `_expression` is None until it is asked for.
    """

    _function: Affine
    _expression: Any

    def _current(self) -> Affine:
        """The function, after the changes that the model has queued."""
        if self.problem is not None:
            self.problem.update()
        return self._function

    def _get_expression(self) -> Any:
        function = self._current()
        if self._expression is None:
            terms = [symbolics.Mul(_number(a), x) for x, a in function.coefficients.items() if a]
            self._expression = symbolics.Add(_number(function.constant), *terms)
        return self._expression

    def _canonicalize(self, expression: Any) -> Any:
        """optlang's own would multiply by 1.0, and round."""
        return expression

    def _read(self, expression: Any) -> None:
        self._function = affine(expression, self.name)
        self._expression = expression if isinstance(expression, symbolics.Basic) else None

    def _replace(self, function: Affine) -> None:
        """Take another function, and tell the model if there is one."""
        raise NotImplementedError

    def _send_coefficient(self, name: str, value: mpq) -> None:
        raise NotImplementedError

    def _drop(self, variables: set[Any]) -> None:
        """Forget variables that have left the model."""
        for variable in self._function.coefficients.keys() & variables:
            del self._function.coefficients[variable]
            self._expression = None

    def _check_model(self) -> None:
        self._current()
        if self.problem is None:
            raise ValueError(f"{self.name} is not part of a model")

    def get_linear_coefficients(self, variables: Iterable[Any]) -> dict[Any, float]:
        self._check_model()
        return {x: as_float(self._function.coefficients.get(x, ZERO)) for x in variables}

    def set_linear_coefficients(self, coefficients: Mapping[Any, Any]) -> None:
        self._check_model()
        values = {x: exact(a, f"{self.name}, {x.name}") for x, a in coefficients.items()}
        if strangers := [x.name for x in values if x.problem is not self.problem]:
            raise ValueError(f"{self.name}: {strangers[0]} is not a variable of its model")
        self._expression = None
        for variable, value in values.items():
            self._send_coefficient(variable.name, value)
            self._function.coefficients[variable] = value
            if not value:
                del self._function.coefficients[variable]

    def _json_expression(self) -> optlang_json.Record:
        function = self._current()
        return optlang_json.expression(by_name(function), function.constant)

    def __iadd__(self, other: Any) -> Self:
        return self._become(Affine.sum([self._current(), affine(other, self.name)]))

    def __isub__(self, other: Any) -> Self:
        return self._become(Affine.sum([self._current(), affine(other, self.name).scaled(-ONE)]))

    def __imul__(self, other: Any) -> Self:
        return self._become(self._current().times(affine(other, self.name)))

    def __itruediv__(self, other: Any) -> Self:
        return self._become(self._current().over(affine(other, self.name)))

    def _become(self, function: Affine | None) -> Self:
        if function is None:
            raise not_linear(self.name, "the result")
        self._replace(function)
        self._expression = None
        return self


def affine(node: Any, label: str) -> Affine:
    """The function of a number, or of a tree of SymPy or SymEngine. Errors start with `label`."""
    if isinstance(node, Affine):
        return node
    if isinstance(node, interface.Variable):
        return Affine.of_variable(node)
    if not isinstance(node, symbolics.Basic) or node.is_Number:
        return Affine(exact(node, label))
    if node.is_Add:
        return Affine.sum(affine(term, label) for term in node.args)
    if node.is_Mul and (product := Affine.product(affine(x, label) for x in node.args)):
        return product
    if node.is_Symbol or not node.free_symbols:
        raise ValueError(f"{label}: {node} is neither a variable nor a rational number")
    raise not_linear(label, node)


def by_name(function: Affine) -> dict[str, mpq]:
    return {variable.name: value for variable, value in function.coefficients.items()}


def _number(value: mpq) -> Any:
    """A symbolic float, as in optlang's other solvers, unless that would round."""
    number = lossless(value)
    if isinstance(number, Fraction) or not number:
        return symbolics.Integer(int(value.numerator)) / int(value.denominator)
    return symbolics.Real(number)
