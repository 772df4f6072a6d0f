"""The objective's constant as the cost of one more column, which is fixed at 1.

All solvers read that form alike. They disagree on the sign of a constant in MPS, some refuse one in
LP format, and VIPR has none. A comment tells lpx's readers to turn the column back.
"""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from lpx.core.arrays import ONE, ZERO, filled
from lpx.core.model import Model
from lpx.io.names import Namespace

MARK = "The last column stands for the constant in the objective"
CONSTANT_COLUMN = "objective_constant"
_NAMES = re.compile(rf"{CONSTANT_COLUMN}(_[0-9]+)?")
_MARKED = re.compile(rf"(?:.*\n)?[*\\] {MARK}\n".encode())


def with_constant_as_column(model: Model) -> Model:
    if not model.constant:
        return model
    return replace(
        model,
        matrix=model.matrix.with_empty_columns(1),
        cost=np.append(model.cost, filled(1, model.constant)),
        lower=np.append(model.lower, filled(1, ONE)),
        upper=np.append(model.upper, filled(1, ONE)),
        column_names=[*model.column_names, Namespace(model.column_names).claim(CONSTANT_COLUMN)],
        constant=ZERO,
    )


def is_constant_column(name: str) -> bool:
    return _NAMES.fullmatch(name) is not None


def without_constant_column(model: Model, text: bytes) -> Model:
    """The model as it was before writing. A column that has been edited since stays a column."""
    last, matrix = len(model.cost) - 1, model.matrix
    if not (last >= 0 and is_constant_column(model.column_names[last]) and _MARKED.match(text)):
        return model
    is_fixed = model.lower[last] == model.upper[last] == 1 and last not in model.integer
    if not is_fixed or matrix.start[last] < matrix.nonzeros:
        return model
    return replace(
        model,
        matrix=replace(matrix, start=matrix.start[:-1]),
        cost=model.cost[:last],
        lower=model.lower[:last],
        upper=model.upper[:last],
        column_names=model.column_names[:last],
        constant=model.constant + model.cost[last],
    )
