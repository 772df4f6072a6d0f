"""A model from a list of its rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from gmpy2 import mpq

from lpx.core.arrays import INFINITY, filled, rationals
from lpx.core.matrix import SparseMatrix
from lpx.core.model import Model


@dataclass(frozen=True)
class Row:
    """A constraint, with its coefficients by column."""

    terms: dict[int, mpq]
    sense: Literal["<=", "=", ">="]
    rhs: mpq


def model_of(name: str, cost: Sequence[mpq], rows: Sequence[Row]) -> Model:
    """min cost·x subject to the rows and x ≥ 0."""
    matrix = SparseMatrix.from_entries(
        (len(rows), len(cost)),
        np.repeat(np.arange(len(rows)), [len(row.terms) for row in rows]),
        np.array([column for row in rows for column in row.terms]),
        rationals(value for row in rows for value in row.terms.values()),
    )
    return Model(
        matrix,
        rationals(cost),
        lower=filled(len(cost)),
        upper=filled(len(cost), INFINITY),
        row_lower=rationals(-INFINITY if row.sense == "<=" else row.rhs for row in rows),
        row_upper=rationals(INFINITY if row.sense == ">=" else row.rhs for row in rows),
        column_names=[f"x{j + 1}" for j in range(len(cost))],
        row_names=[f"r{i + 1}" for i in range(len(rows))],
        name=name,
        objective_name="cost",
    )
