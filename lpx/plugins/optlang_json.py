"""optlang's JSON records, by which it copies and pickles a model, without loss of a digit.

optlang's other solvers read them too. A coefficient that no float spells is a string, such as
"1/3". Such a bound is the nearest float, with the string beside it in `exact_lb` or `exact_ub`.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from lpx.api.exact_values import to_fraction
from lpx.api.inputs import exact_number
from lpx.core.arrays import ZERO
from lpx.core.model import Model
from lpx.plugins.affine import Affine, not_linear
from lpx.plugins.optlang_numbers import as_float, exact_limits, lossless

Record = dict[str, Any]


def variable(name: str, kind: str, lower: Any, upper: Any) -> Record:
    return {"name": name, "type": kind, **_bounds(name, lower, upper)}


def constraint(name: str, tree: Record, lower: Any, upper: Any) -> Record:
    record = {"name": name, "expression": tree, "indicator_variable": None, "active_when": 1}
    return record | _bounds(name, lower, upper)


def objective(name: str | None, tree: Record, direction: str) -> Record:
    return {"name": name, "expression": tree, "direction": direction}


def expression(coefficients: Mapping[str, mpq], constant: mpq = ZERO) -> Record:
    terms = [
        {"type": "Mul", "args": [_number(value), {"type": "Symbol", "name": name}]}
        for name, value in coefficients.items()
        if value
    ]
    if constant or not terms:
        terms.insert(0, _number(constant))
    return terms[0] if len(terms) == 1 else {"type": "Add", "args": terms}


def function(tree: Record, variables: Mapping[str, Any], label: str) -> Affine:
    """The inverse of `expression`, for any solver's tree. optlang's own goes through SymPy."""
    match tree["type"]:
        case "Number":
            return Affine(exact_number(tree["value"], label))
        case "Symbol" if tree["name"] in variables:
            return Affine.of_variable(variables[tree["name"]])
        case "Symbol":
            raise ValueError(f"{label}: {tree['name']} is not among the variables")
    parts = (function(part, variables, label) for part in tree["args"])
    if tree["type"] == "Add":
        return Affine.sum(parts)
    if tree["type"] == "Mul" and (product := Affine.product(parts)):
        return product
    raise not_linear(label, "a product or power of variables")


def model(lp: Model) -> Record:
    names, matrix, integer = lp.column_names, lp.matrix, set(lp.integer)
    kinds = ["integer" if j in integer else "continuous" for j in range(len(names))]
    rows: list[dict[str, mpq]] = [{} for _ in lp.row_names]
    for i, j, value in zip(matrix.index, matrix.column_of, matrix.value, strict=True):
        rows[i][names[j]] = value
    trees = map(expression, rows)
    goal = expression(dict(zip(names, lp.cost, strict=True)), lp.constant)
    return {
        "name": lp.name,
        "variables": list(map(variable, names, kinds, lp.lower, lp.upper)),
        "constraints": list(map(constraint, lp.row_names, trees, lp.row_lower, lp.row_upper)),
        "objective": objective(lp.objective_name or None, goal, "max" if lp.maximize else "min"),
    }


def with_exact_bounds(record: Record) -> Record:
    """The record with `exact_lb` and `exact_ub` in the place of `lb` and `ub`."""
    return record | {
        key: to_fraction(exact_number(record[f"exact_{key}"], record["name"]))
        for key in ("lb", "ub")
        if f"exact_{key}" in record
    }


def _bounds(name: str, lower: Any, upper: Any) -> Record:
    record: Record = {"lb": None, "ub": None}
    for key, limit in zip(("lb", "ub"), exact_limits(lower, upper, name), strict=True):
        if not isinstance(limit, float):
            record[key] = as_float(limit)
            if isinstance(lossless(limit), Fraction):
                record[f"exact_{key}"] = str(limit)
    return record


def _number(value: mpq) -> Record:
    number = lossless(value)
    return {"type": "Number", "value": str(value) if isinstance(number, Fraction) else number}
