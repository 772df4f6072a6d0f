"""`linprog`, with SciPy's arguments and exact results."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from lpx.api.exact_values import to_fraction
from lpx.api.fields import Fields
from lpx.api.inputs import (
    FloatReading,
    as_infinity,
    check_float_reading,
    entries,
    exact_bounds,
    exact_matrix,
    exact_vector,
)
from lpx.api.result import Result, rounding_note
from lpx.api.solve import solve
from lpx.core.arrays import INFINITY, ZERO, Rationals, filled
from lpx.core.clock import LOCATED, LimitReached
from lpx.core.matrix import SparseMatrix
from lpx.core.model import Model
from lpx.solver.methods import DEFAULT_STRATEGY, SIMPLEX
from lpx.solver.warm_start import WarmStart

# SciPy's methods, and whether each ends at a vertex. HiGHS's interior point method has a crossover.
_SCIPY_METHODS = {
    **dict.fromkeys(("highs", "highs-ds", "highs-ipm", "revised simplex", "simplex"), True),
    "interior-point": False,
}
_SCIPY_CODES = {"optimal": 0, "limit": 1, "infeasible": 2, "unbounded": 3}
_OPTIONS = ("time_limit", "threads", "presolve", "vertex", "textbook", "repair")
_PLAIN_BOUNDS = frozenset({type(None), int, float})
_Callback = Callable[[dict[str, Any]], None]


def linprog(
    c: Any,
    A_ub: Any = None,
    b_ub: Any = None,
    A_eq: Any = None,
    b_eq: Any = None,
    bounds: Any = (0, None),
    method: str | None = None,
    callback: _Callback | None = None,
    options: Mapping[str, Any] | None = None,
    x0: Any = None,
    integrality: Any = None,
    *,
    floats: FloatReading = "decimal",
) -> LinprogResult:
    """Minimise c·x subject to A_ub x ≤ b_ub, A_eq x = b_eq and the bounds, exactly.

    Matrices are dense or sparse. Numbers are ints, Fractions, Decimals, strings such as "0.1" or
    "1/3", or floats, which are read as they print: 0.1 is 1/10. With `floats="binary"` a float has
    its exact value instead.

    `method` is a strategy. Without one, or with a name of SciPy's, a small model goes to the
    simplex method and any other to the default strategy. SciPy's names give a vertex if SciPy's
    method does. `options` may hold `time_limit`, `threads`, `presolve`, `vertex`, `textbook`,
    `repair`, `floats` and `maxiter`. `callback` gets each iteration's trace record.
    """
    if integrality is not None and np.any(integrality):
        raise ValueError("integrality: lpx solves linear programs only")
    options = dict(options or {})
    most, floats = options.pop("maxiter", None), options.pop("floats", floats)
    check_float_reading(floats)
    if unused := [name for name in options if name not in _OPTIONS] + ["x0"] * (x0 is not None):
        # SciPy's category is a UserWarning. Only a caller who has loaded it can filter by it.
        category = getattr(sys.modules.get("scipy.optimize"), "OptimizeWarning", UserWarning)
        warnings.warn(f"lpx.linprog does not use {', '.join(unused)}", category, stacklevel=2)
    cost = exact_vector(c, "c", floats)
    sides = _bound_pairs(bounds, len(cost))
    if not options.get("repair"):  # No finite change would mend such a bound.
        _cross_unmeetable(*sides)
    model, inequalities = _model(cost, (A_ub, b_ub), (A_eq, b_eq), sides, floats)
    given = {name: options[name] for name in _OPTIONS if name in options}
    on_step = callback if most is None else _stopping_after(most, callback)
    if not isinstance(method, str | None):
        raise ValueError(f"method: expected a name, found {type(method).__name__}")
    if method is None or method.lower() in _SCIPY_METHODS:
        name = method and method.lower()
        given.setdefault("vertex", name is not None and _SCIPY_METHODS[name])
        method = SIMPLEX if name == SIMPLEX else DEFAULT_STRATEGY
        # A caller who watches or counts the steps, or wants a paper's, gets the strategy's own.
        if on_step is None and not given.get("textbook") and _may_pivot(name, model):
            given["start"] = WarmStart(is_kept=False)
    result = solve(model, strategy=method, on_step=on_step, **given)
    answer = LinprogResult(result, model, inequalities)
    answer.nit = answer.nit if most is None else int(min(answer.nit, most))
    return answer


def _may_pivot(method: str | None, model: Model) -> bool:
    """Under SciPy's names, a row of under two entries is presolve's, and takes no iteration."""
    if method is None or method == "interior-point":
        return method is None
    return bool((np.bincount(model.matrix.index, minlength=model.matrix.rows) > 1).all())


def _stopping_after(most: float, callback: _Callback | None) -> _Callback:
    """A callback that ends the run at the first step too many, which does not count."""

    def on_step(record: dict[str, Any]) -> None:
        if record["iteration"] > most:
            raise LimitReached(f"the limit of {most} iterations was reached")
        if callback is not None:
            callback(record)

    return on_step


@dataclass(frozen=True)
class Sensitivity(Fields):
    """For each constraint, its slack and the objective's rate of change with its right side."""

    _FIELDS = ("residual", "marginals")

    residual: Rationals
    marginals: Rationals


class LinprogResult(Fields):
    """SciPy's fields, in Fractions, as attributes and by key.

    Without an optimum, `fun` and the arrays are None. `proof` is the full result, with the ray or
    the multipliers that prove any other status.
    """

    _FIELDS = (
        *("message", "success", "status", "fun", "x", "nit", "slack", "con"),
        *("ineqlin", "eqlin", "lower", "upper", "proof"),
    )
    # A mapping compares by its values, which arrays cannot do.
    __eq__, __hash__ = object.__eq__, object.__hash__

    def __init__(self, proof: Result, model: Model, inequalities: int) -> None:
        self.proof = proof
        self.status: int = _SCIPY_CODES[proof.status]
        self.success: bool = proof.status == "optimal"
        self.message: str = proof.limit or f"proven {proof.status} in exact arithmetic"
        if proof.optimum_located:
            self.message += f"; {LOCATED}"
        if proof.rounding_miss is not None:
            self.message += f"; {rounding_note(proof.rounding_miss)}"
        self.fun: Fraction | None = proof.objective
        self.nit: int = proof.iterations
        self._model = model
        self._inequalities = inequalities
        optimum = proof.proof if self.success else None
        self._x, self._y = (optimum.primal, optimum.dual) if optimum else (None, None)

    @cached_property
    def x(self) -> Rationals | None:
        return None if self._x is None else _fractions(self._x.reduced())

    @cached_property
    def ineqlin(self) -> Sensitivity | None:
        return self._of_rows(slice(self._inequalities))

    @cached_property
    def eqlin(self) -> Sensitivity | None:
        return self._of_rows(slice(self._inequalities, None))

    @cached_property
    def lower(self) -> Sensitivity | None:
        return self._of_bounds(self._model.lower, 1)

    @cached_property
    def upper(self) -> Sensitivity | None:
        return self._of_bounds(self._model.upper, -1)

    @property
    def slack(self) -> Rationals | None:
        return None if self.ineqlin is None else self.ineqlin.residual

    @property
    def con(self) -> Rationals | None:
        return None if self.eqlin is None else self.eqlin.residual

    def __repr__(self) -> str:
        return f"LinprogResult(status={self.status}, message={self.message!r}, fun={self.fun!r})"

    def _of_rows(self, rows: slice) -> Sensitivity | None:
        """The slacks and dual values of these rows."""
        if self._x is None or self._y is None:
            return None
        activity = self._model.matrix.product(self._x)
        residual = _slacks(self._model.row_upper[rows], activity.take(rows).reduced(), -1)
        return Sensitivity(residual, _fractions(self._y.take(rows).reduced()))

    def _of_bounds(self, limits: Rationals, sign: int) -> Sensitivity | None:
        """The slacks and reduced costs of the lower (`sign` 1) or the upper (−1) bounds."""
        if self._x is None or self._y is None:
            return None
        z = self._model.matrix.transposed_residual(self._model.cost, self._y).reduced()
        marginals = _fractions(np.where(sign * z > 0, z, ZERO))
        return Sensitivity(_slacks(limits, self._x.reduced(), sign), marginals)


def _fractions(values: Rationals) -> Rationals:
    return np.array([to_fraction(value) for value in values], dtype=object)


def _slacks(limits: Rationals, values: Rationals, sign: int) -> Rationals:
    slacks = [
        INFINITY if isinstance(limit, float) else to_fraction(sign * (value - limit))
        for limit, value in zip(limits, values, strict=True)
    ]
    return np.array(slacks, dtype=object)


def _model(
    cost: Rationals,
    at_most: tuple[Any, Any],
    equal: tuple[Any, Any],
    bounds: tuple[Any, Any],
    floats: FloatReading,
) -> tuple[Model, int]:
    """The model, and how many of its rows, the first ones, are inequalities."""
    inequalities, a_ub = exact_matrix(at_most[0], len(cost), "A_ub", floats)
    equations, a_eq = exact_matrix(equal[0], len(cost), "A_eq", floats)
    b_ub = exact_bounds(entries(at_most[1], "b_ub"), INFINITY, "b_ub", floats)
    b_eq = exact_vector(equal[1], "b_eq", floats)
    for kind, rows, side in (("ub", inequalities, b_ub), ("eq", equations, b_eq)):
        if rows != len(side):
            raise ValueError(f"A_{kind} has {rows} rows, but b_{kind} has {len(side)} entries")
    row = np.concatenate([a_ub[0], a_eq[0] + inequalities])
    column, value = np.concatenate([a_ub[1], a_eq[1]]), np.concatenate([a_ub[2], a_eq[2]])
    model = Model(
        SparseMatrix.from_entries((inequalities + equations, len(cost)), row, column, value),
        cost,
        exact_bounds(bounds[0], -INFINITY, "bounds", floats),
        exact_bounds(bounds[1], INFINITY, "bounds", floats),
        row_lower=np.concatenate([filled(inequalities, -INFINITY), b_eq]),
        row_upper=np.concatenate([b_ub, b_eq]),
        column_names=[f"x{j}" for j in range(len(cost))],
        row_names=[f"ub{i}" for i in range(inequalities)] + [f"eq{i}" for i in range(equations)],
    )
    return model, inequalities


def _bound_pairs(bounds: Any, count: int) -> tuple[list[Any], list[Any]]:
    """The lower and upper bounds, from one pair, a pair per column, or SciPy's `Bounds`."""
    if hasattr(bounds, "lb"):
        bounds = list(zip(*np.broadcast_arrays(bounds.lb, bounds.ub), strict=True))
    pairs: list[Any] = list(bounds) if np.iterable(bounds) else [bounds]
    if bounds is None or not pairs:
        pairs = [(0, None)]
    if _PLAIN_BOUNDS.issuperset(map(type, pairs)) or all(np.ndim(pair) == 0 for pair in pairs):
        pairs = [pairs]
    if len(pairs) not in (1, count) or not all(map(_is_pair, pairs)):
        raise ValueError(f"bounds must be one (lower, upper) pair, or {count} of them")
    pairs *= count // len(pairs)
    # An array of floats holds NaN in place of None, and SciPy reads it so.
    lower, upper = ([None if pair[k] != pair[k] else pair[k] for pair in pairs] for k in (0, 1))
    return lower, upper


def _is_pair(pair: Any) -> bool:
    if type(pair) in (tuple, list) and _PLAIN_BOUNDS.issuperset(map(type, pair)):
        return len(pair) == 2
    return bool(np.shape(pair) == (2,))


def _cross_unmeetable(lower: list[Any], upper: list[Any]) -> None:
    """Put crossing bounds in the place of an infinity on the wrong side, which no model holds."""
    for j, (low, high) in enumerate(zip(lower, upper, strict=True)):
        if as_infinity(low) == INFINITY or as_infinity(high) == -INFINITY:
            lower[j], upper[j] = 1, 0
