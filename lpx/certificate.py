"""The checker. It trusts nothing but the model, and uses exact arithmetic alone.

For a minimisation, any y gives a lower bound on the objective. With z = c − Aᵀy,

    c·x = y·(A x) + z·x ≥ Σ yᵢ (row i's lower bound if yᵢ > 0, else its upper) + the same over z.

Optimal: x is feasible and meets that bound. Infeasible: with c = 0 the bound is positive.
Unbounded: x is feasible, stays so along the ray, and the objective improves along it.
"""

from dataclasses import dataclass

import numpy as np
from gmpy2 import mpfr, mpq

from lpx.model import ZERO, Model, Rationals, Solution, Vector, filled, is_finite


class ProofError(Exception):
    """The proof does not hold. The message names the row or bound that fails."""


@dataclass(frozen=True)
class _Bounds:
    """The limits on the rows, or on the columns."""

    kind: str
    names: list[str]
    lower: Rationals
    upper: Rationals

    def label(self, position: int) -> str:
        return f"{self.kind} {self.names[position]}"


def check(model: Model, solution: Solution) -> mpq | None:
    """Raise `ProofError` unless the solution proves its status. Return the optimum, if any."""
    rows = _Bounds("row", model.row_names, model.row_lower, model.row_upper)
    columns = _Bounds("column", model.column_names, model.lower, model.upper)
    if solution.status == "optimal":
        return _check_optimal(model, rows, columns, solution)
    if solution.status == "unbounded":
        _check_unbounded(model, rows, columns, solution)
    elif solution.status != "infeasible":
        raise ProofError(f"the status {solution.status} has no proof")
    elif solution.conflict is not None:
        _check_conflict(rows, columns, solution.conflict)
    else:
        _check_infeasible(model, rows, columns, solution)
    return None


def _check_optimal(model: Model, rows: _Bounds, columns: _Bounds, solution: Solution) -> mpq:
    x = _given(solution.primal, columns, "primal")
    y = _given(solution.dual, rows, "dual")
    activity = _product(model, x)
    _check_within(columns, x)
    _check_within(rows, activity)
    # The bound meets c·x exactly when each multiplier's own bound is tight.
    for bounds, values, multipliers in (
        (rows, activity, y),
        (columns, x, reduced_costs(model, model.cost, y)),
    ):
        used = np.flatnonzero(multipliers.scaled.astype(bool))
        limits = _bounds_used(bounds, -multipliers.scaled if model.maximize else multipliers.scaled)
        for k in used[values.scaled[used] != limits[used] * values.denominator][:1]:
            distance = abs(values.scaled[k] / mpq(values.denominator) - limits[k])
            raise ProofError(
                f"{bounds.label(k)} has a nonzero multiplier, but is {_about(distance)} away from "
                "the bound that it prices, so the dual bound does not meet the objective"
            )
    return x.dot(model.cost) + model.constant


def _check_infeasible(model: Model, rows: _Bounds, columns: _Bounds, solution: Solution) -> None:
    y = _given(solution.dual, rows, "dual")
    z = reduced_costs(model, filled(len(model.cost)), y)
    total = y.dot(_bounds_used(rows, y.scaled)) + z.dot(_bounds_used(columns, z.scaled))
    if total <= 0:
        raise ProofError(f"the bounds add up to {_about(total)}, which is not positive")


def _check_unbounded(model: Model, rows: _Bounds, columns: _Bounds, solution: Solution) -> None:
    x = _given(solution.primal, columns, "primal")
    ray = _given(solution.ray, columns, "ray")
    _check_within(columns, x)
    _check_within(rows, _product(model, x))
    for bounds, motion in ((columns, ray.scaled), (rows, _product(model, ray).scaled)):
        for k in np.flatnonzero((motion < 0) & is_finite(bounds.lower))[:1]:
            raise ProofError(f"the ray takes {bounds.label(k)} below its lower bound")
        for k in np.flatnonzero((motion > 0) & is_finite(bounds.upper))[:1]:
            raise ProofError(f"the ray takes {bounds.label(k)} above its upper bound")
    slope = ray.dot(model.cost)
    if (slope if model.maximize else -slope) <= 0:
        raise ProofError("the objective does not improve along the ray")


def _check_conflict(rows: _Bounds, columns: _Bounds, name: str) -> None:
    for bounds in (rows, columns):
        if any(bounds.names[k] == name for k in np.flatnonzero(bounds.lower > bounds.upper)):
            return
    raise ProofError(f"no row or column named {name} has bounds that cross")


def _given(vector: Vector | None, bounds: _Bounds, part: str) -> Vector:
    if vector is None or len(vector) != len(bounds.names):
        raise ProofError(f"the proof needs a {part} value for each {bounds.kind}")
    if vector.denominator <= 0 or not all(hasattr(v, "denominator") for v in vector.scaled):
        raise ProofError(f"the {part} values are not exact rationals")
    return vector


def _product(model: Model, x: Vector) -> Vector:
    return Vector(model.matrix.times(x.scaled), x.denominator)


def reduced_costs(model: Model, cost: Rationals, y: Vector) -> Vector:
    return Vector(cost * y.denominator - model.matrix.transposed_times(y.scaled), y.denominator)


def _check_within(bounds: _Bounds, values: Vector) -> None:
    for side, limits, outside in (
        ("below its lower", bounds.lower, np.less),
        ("above its upper", bounds.upper, np.greater),
    ):
        finite = np.flatnonzero(is_finite(limits))
        for k in finite[outside(values.scaled[finite], limits[finite] * values.denominator)][:1]:
            excess = abs(values.scaled[k] / mpq(values.denominator) - limits[k])
            raise ProofError(f"{bounds.label(k)} is {side} bound by {_about(excess)}")


def _bounds_used(bounds: _Bounds, multipliers: Rationals) -> Rationals:
    """The lower bound for a positive multiplier, the upper for a negative one, else zero."""
    positive = multipliers > ZERO
    limits = np.where(positive, bounds.lower, np.where(multipliers < ZERO, bounds.upper, ZERO))
    for k in np.flatnonzero(~is_finite(limits))[:1]:
        side = "lower" if positive[k] else "upper"
        raise ProofError(f"the multiplier of {bounds.label(k)} needs a finite {side} bound")
    return limits


def _about(value: mpq) -> str:
    return f"{mpfr(value):.3g}"
