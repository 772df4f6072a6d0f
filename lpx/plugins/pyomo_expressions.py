"""Pyomo's expressions as exact affine functions.

Pyomo's own linear representation computes in floats. Here each float is read as it prints, and
all arithmetic on Params and fixed variables is exact.
"""

from __future__ import annotations

from typing import Any

from pyomo.contrib.solver.common.util import IncompatibleModelError
from pyomo.core import expr

from lpx.api.exact_values import to_fraction
from lpx.api.inputs import exact_number
from lpx.core.arrays import ONE
from lpx.plugins.affine import Affine


class Linearizer(expr.StreamBasedExpressionVisitor):  # type: ignore[misc]
    """Evaluates a tree from its leaves up. None stands for a part that is not affine.

    Pyomo's variables are not hashable, so the keys are their ids, which `variables` looks up.
    `rounded` gathers the functions, such as sqrt, whose values had to be taken in floating point.
    """

    def __init__(self) -> None:
        super().__init__()
        self.variables: dict[int, Any] = {}
        self.rounded: set[str] = set()
        self._label = ""

    def affine(self, expression: Any, label: str) -> Affine:
        """Every error starts with `label`."""
        self._label = label
        is_tree, leaf = self.beforeChild(None, expression, 0)
        try:
            found: Affine | None = self.walk_expression(expression) if is_tree else leaf
        except ZeroDivisionError:
            raise ValueError(f"{label}: division by zero") from None
        if found is None:
            raise IncompatibleModelError(f"{label} is not linear; lpx solves linear programs only")
        return found

    def beforeChild(self, _parent: Any, node: Any, _position: int) -> tuple[bool, Affine | None]:
        """Whether to descend into the node, and else its value."""
        if not hasattr(node, "is_expression_type"):
            return False, Affine(exact_number(node, self._label))
        if type(node) is expr.MonomialTermExpression:  # Most nodes are; a descent costs more.
            (is_tree, factor), (_, variable) = (self.beforeChild(node, x, 0) for x in node.args)
            if not is_tree and factor is not None and variable is not None:
                return False, variable.scaled(factor.constant)
        if node.is_expression_type():
            return True, None
        if node.is_variable_type() and not node.fixed:
            self.variables[id(node)] = node
            return False, Affine.of_variable(id(node))
        if (value := expr.value(node, exception=False)) is None:
            raise ValueError(f"{self._label}: {node.name} has no value")
        return False, Affine(exact_number(value, self._label))

    def exitNode(self, node: Any, parts: list[Any]) -> Affine | None:
        if isinstance(node, expr.ProductExpression) and any(map(_is_zero, parts)):
            return Affine()
        if isinstance(node, expr.Expr_ifExpression) and _is_constant(parts[0]):
            return parts[1] if parts[0].constant else parts[2]  # type: ignore[no-any-return]
        return None if None in parts else self._combined(node, parts)

    def _combined(self, node: Any, parts: list[Affine]) -> Affine | None:
        if isinstance(node, expr.SumExpression) or node.is_named_expression_type():
            return Affine.sum(parts)
        if isinstance(node, expr.ProductExpression):
            return parts[0].times(parts[1])
        if isinstance(node, expr.DivisionExpression):
            return parts[0].over(parts[1])
        if isinstance(node, expr.NegationExpression):
            return parts[0].scaled(-ONE)
        if all(part.is_constant for part in parts):
            return self._function_value(node, parts)
        if isinstance(node, expr.PowExpression) and parts[1].is_constant:
            return {0: Affine(ONE), 1: parts[0]}.get(parts[1].constant)
        return None

    def _function_value(self, node: Any, parts: list[Affine]) -> Affine:
        """Whole powers, abs, min, max and comparisons are exact on `Fraction`s."""
        try:
            value = node._apply_operation([to_fraction(part.constant) for part in parts])
        except (ValueError, OverflowError) as error:
            raise ValueError(f"{self._label}: {node} has no value: {error}") from None
        if isinstance(value, float):
            self.rounded.add(node.getname())
        return Affine(exact_number(value, self._label))


def _is_constant(part: Affine | None) -> bool:
    return part is not None and part.is_constant


def _is_zero(part: Affine | None) -> bool:
    return part is not None and part.is_constant and not part.constant
