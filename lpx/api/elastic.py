"""The elastic LP, in which each limit of a model may be broken at a cost of 1 a unit.

Its optimum is the least change to row limits and bounds that makes the model feasible.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from lpx.api.checked import derived_proof
from lpx.api.exact_values import to_fraction
from lpx.api.repair import Repair
from lpx.api.violations import Violation, violations
from lpx.core.arrays import INFINITY, ONE, ZERO, Mask, filled, is_finite
from lpx.core.matrix import SparseMatrix
from lpx.core.model import Model
from lpx.core.vector import Vector


class LeastViolation(NamedTuple):
    """A point whose violations have the least sum, the rows' multipliers there, and that sum."""

    point: Vector
    multipliers: Vector
    total: mpq


def least_repair(model: Model) -> Repair:
    """The repair at a vertex of the elastic LP, which changes few limits."""
    changes = violations(model, least_violation(model, vertex=True).point)
    optimum = derived_proof(loosened(model, changes))[1]
    by_name: dict[str, dict[str, Any]] = {"row": {}, "column": {}}
    for change in changes:
        names, name = by_name[change.kind], change.name_in(model)
        amount = to_fraction(-change.amount if change.side == "lower" else change.amount)
        names[name] = (names[name], amount) if name in names else amount
    total = to_fraction(sum((change.amount for change in changes), ZERO))
    objective = None if optimum is None else to_fraction(optimum)
    return Repair(total, by_name["row"], by_name["column"], objective)


def least_violation(model: Model, vertex: bool = False, firm: Mask | None = None) -> LeastViolation:
    """Solve the elastic LP. The `firm` columns, whose bounds must not cross, keep within them.

    In that LP, x is a point within the bounds, less what it falls below them and plus what
    it rises above them. Limits that cross are swapped: between them, the violations' sum is fixed.
    """
    matrix, limits = model.matrix, (model.row_lower, model.row_upper, model.lower, model.upper)
    low_rows, high_rows, low, high = (np.flatnonzero(is_finite(side)) for side in limits)
    if firm is not None:
        low, high = low[~firm[low]], high[~firm[high]]
    below = matrix.take_columns(low)
    elastic = (
        matrix.beside(replace(below, value=-below.value))
        .beside(matrix.take_columns(high))
        .beside(SparseMatrix.unit_columns(matrix.rows, low_rows))
        .beside(SparseMatrix.unit_columns(matrix.rows, high_rows, -ONE))
    )
    lower, upper = np.concatenate(limits[::2]), np.concatenate(limits[1::2])
    crossed, rows = lower > upper, matrix.rows
    lower[crossed], upper[crossed] = upper[crossed], lower[crossed]
    added = elastic.columns - matrix.columns
    proof, total = derived_proof(
        Model(
            elastic,
            np.append(filled(matrix.columns), filled(added, ONE)),
            np.append(lower[rows:], filled(added)),
            np.append(upper[rows:], filled(added, INFINITY)),
            lower[:rows],
            upper[:rows],
            column_names=[f"elastic {j}" for j in range(elastic.columns)],
            row_names=model.row_names,
            constant=sum(upper[crossed] - lower[crossed], ZERO),
        ),
        vertex,
    )
    # It is feasible, and bounded by zero.
    assert proof.primal is not None and proof.dual is not None and total is not None
    target = np.concatenate([np.arange(matrix.columns), low, high])
    signs = [filled(matrix.columns, ONE), filled(len(low), -ONE), filled(len(high), ONE)]
    x = proof.primal.sums(matrix.columns, target, np.arange(len(target)), np.concatenate(signs))
    return LeastViolation(x.values(), proof.dual, total)


def loosened(model: Model, changes: Iterable[Violation]) -> Model:
    """The model with each of these limits moved outwards by its amount."""
    limits = {
        ("row", "lower"): model.row_lower.copy(),
        ("row", "upper"): model.row_upper.copy(),
        ("column", "lower"): model.lower.copy(),
        ("column", "upper"): model.upper.copy(),
    }
    for change in changes:
        values = limits[change.kind, change.side]
        if not isinstance(values[change.position], float):
            values[change.position] += -change.amount if change.side == "lower" else change.amount
    row_lower, row_upper, lower, upper = limits.values()
    return replace(model, row_lower=row_lower, row_upper=row_upper, lower=lower, upper=upper)
