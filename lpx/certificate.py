"""The checker of optimality, Farkas and unboundedness certificates.

It trusts nothing but the model, and uses exact arithmetic alone. For a minimisation, any dual
vector y gives a lower bound on the objective (weak duality). With the reduced costs z = c − Aᵀy,

    c·x = y·(A x) + z·x ≥ Σ yᵢ (row i's lower bound if yᵢ > 0, else its upper) + the same over z.

Optimal: x is feasible and meets that bound.
Infeasible: with c = 0 the bound is positive (Farkas's lemma), or a pair of bounds crosses.
Unbounded: x is feasible, stays so along the ray, and the objective improves along it.

Of A x and of z only signs are needed, so they are formed one entry at a time, by `core/_sums.pyx`.
It reads each entry of a vector as its own fraction: which entries share a denominator affects the
speed alone.
"""

from dataclasses import dataclass
from numbers import Rational

import numpy as np
from gmpy2 import mpfr, mpq, mpz

from lpx.core.arrays import ZERO, Indices, Mask, Rationals, is_finite, signs_of
from lpx.core.model import Model
from lpx.core.solution import Solution
from lpx.core.vector import SparseSums, Vector


class ProofError(Exception):
    """The proof does not hold. The message names the row or bound that fails."""


@dataclass(frozen=True)
class _Bounds:
    """The bounds of the rows or of the columns, with their names for messages."""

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
    x = _validated(solution.primal, columns, "primal")
    y = _validated(solution.dual, rows, "dual")
    entries, activity = x.as_sums(), model.matrix.row_sums(x)
    tight_columns, tight_rows = _check_within(columns, entries), _check_within(rows, activity)
    z_signs = -model.matrix.column_sums(y).compared(model.cost)[0]
    # Complementary slackness: the dual bound is c·x exactly when each bound that it uses is tight.
    for bounds, values, multiplier_signs, (at_lower, at_upper) in (
        (rows, activity, y.signs(), tight_rows),
        (columns, entries, z_signs, tight_columns),
    ):
        signs = -multiplier_signs if model.maximize else multiplier_signs
        for k in _first(((signs > 0) & ~at_lower) | ((signs < 0) & ~at_upper)):
            distance = _distance(values, _bounds_used(bounds, signs), k)
            raise ProofError(
                f"{bounds.label(k)} has a nonzero multiplier, but is {distance} away from "
                "the bound that it prices, so the dual bound does not meet the objective"
            )
    return x.dot(model.cost) + model.constant


def _check_infeasible(model: Model, rows: _Bounds, columns: _Bounds, solution: Solution) -> None:
    y = _validated(solution.dual, rows, "dual")
    z_signs = -model.matrix.column_sums(y).signs()
    row_limits, limits = _bounds_used(rows, y.signs()), _bounds_used(columns, z_signs)
    # The reduced costs' part of the bound is z·limits = −y·(A limits).
    total = y.dot(row_limits - model.matrix.times(limits))
    if total <= 0:
        raise ProofError(f"the bounds add up to {mpfr(total):.3g}, which is not positive")


def _check_unbounded(model: Model, rows: _Bounds, columns: _Bounds, solution: Solution) -> None:
    x = _validated(solution.primal, columns, "primal")
    ray = _validated(solution.ray, columns, "ray")
    _check_within(columns, x.as_sums())
    _check_within(rows, model.matrix.row_sums(x))
    for bounds, direction in ((columns, ray.signs()), (rows, model.matrix.row_sums(ray).signs())):
        for k in _first((direction < 0) & is_finite(bounds.lower)):
            raise ProofError(f"the ray takes {bounds.label(k)} below its lower bound")
        for k in _first((direction > 0) & is_finite(bounds.upper)):
            raise ProofError(f"the ray takes {bounds.label(k)} above its upper bound")
    slope = ray.dot(model.cost)
    if (slope if model.maximize else -slope) <= 0:
        raise ProofError("the objective does not improve along the ray")


def _check_conflict(rows: _Bounds, columns: _Bounds, name: str) -> None:
    for bounds in (rows, columns):
        if any(bounds.names[k] == name for k in np.flatnonzero(bounds.lower > bounds.upper)):
            return
    raise ProofError(f"no row or column named {name} has bounds that cross")


def _validated(vector: Vector | None, bounds: _Bounds, part: str) -> Vector:
    """A part of the proof, once it is known to be present, of the right length and exact."""
    if vector is None or not len(vector) == len(vector.entry_divisors) == len(bounds.names):
        raise ProofError(f"the proof needs a {part} value for each {bounds.kind}")
    kinds, divisors = set(map(type, vector.dividends)), vector.entry_divisors
    are_positive = set(map(type, divisors)) <= {mpz} and not _first(signs_of(divisors) <= 0)
    if not (are_positive and all(issubclass(kind, Rational) for kind in kinds)):
        raise ProofError(f"the {part} values are not exact rationals")
    return vector


def _check_within(bounds: _Bounds, values: SparseSums) -> tuple[Mask, Mask]:
    """Require the values to meet their bounds. Return which are at the lower, and the upper."""
    below, above = values.compared(bounds.lower, bounds.upper)
    for side, limits, broken in (
        ("below its lower", bounds.lower, below < 0),
        ("above its upper", bounds.upper, above > 0),
    ):
        for k in _first(broken):
            raise ProofError(f"{bounds.label(k)} is {side} bound by {_distance(values, limits, k)}")
    return below == 0, above == 0


def _bounds_used(bounds: _Bounds, signs: Indices) -> Rationals:
    """The lower bound for a positive multiplier, the upper for a negative one, else zero."""
    limits = np.where(signs > 0, bounds.lower, np.where(signs < 0, bounds.upper, ZERO))
    for k in _first(~is_finite(limits)):
        side = "lower" if signs[k] > 0 else "upper"
        raise ProofError(f"the multiplier of {bounds.label(k)} needs a finite {side} bound")
    return limits


def _first(mask: Mask) -> list[int]:
    """The first position that is marked, if there is one."""
    return list(mask.nonzero()[0][:1].tolist())


def _distance(values: SparseSums, limits: Rationals, k: int) -> str:
    return f"{mpfr(abs(values[k] - limits[k])):.3g}"
