"""The rows and bounds that a point breaks, and by exactly how much."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from gmpy2 import mpq

from lpx.core.arrays import Rationals
from lpx.core.model import Model
from lpx.core.vector import Vector


@dataclass(frozen=True)
class Violation:
    """`side` is the limit that is broken, or "integer" for the distance to the nearest integer."""

    kind: Literal["row", "column"]
    position: int
    side: Literal["lower", "upper", "integer"]
    amount: mpq

    def name_in(self, model: Model) -> str:
        return (model.row_names if self.kind == "row" else model.column_names)[self.position]


def violations(model: Model, point: Vector) -> list[Violation]:
    """Every row limit and bound that the point breaks."""
    rows = _outside("row", model.matrix.product(point), model.row_lower, model.row_upper)
    return rows + _outside("column", point, model.lower, model.upper)


def fractional_values(model: Model, point: Vector) -> list[Violation]:
    """Every integer column whose value is no integer."""
    parts = ((j, point[j] % 1) for j in model.integer)
    return [Violation("column", j, "integer", min(part, 1 - part)) for j, part in parts if part]


def _outside(
    kind: Literal["row", "column"], values: Vector, lower: Rationals, upper: Rationals
) -> list[Violation]:
    below, above = values.as_sums().compared(lower, upper)
    low, high = np.flatnonzero(below < 0).tolist(), np.flatnonzero(above > 0).tolist()
    return [
        *(Violation(kind, k, "lower", lower[k] - values[k]) for k in low),
        *(Violation(kind, k, "upper", values[k] - upper[k]) for k in high),
    ]
