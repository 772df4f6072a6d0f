"""Ranges from their definition: the objective as one more row, and a solve for each end."""

from dataclasses import replace

import numpy as np
from gmpy2 import mpq

import lpx
from tests.support.models import exact, matrix_of


def near_optimal(model, optimum, gap):
    """The model with its objective held within the gap of the optimum, on both sides."""
    row = matrix_of([model.cost], len(model.cost))
    level = mpq(optimum) - model.constant
    return replace(
        model,
        matrix=model.matrix.transposed.beside(row.transposed).transposed,
        row_lower=np.append(model.row_lower, exact([level - mpq(gap)])),
        row_upper=np.append(model.row_upper, exact([level + mpq(gap)])),
        row_names=[*model.row_names, "near_optimal"],
        constant=mpq(0),
    )


def end_models(model, column, result):
    """The two LPs whose optima are the column's ends, at the optimum and gap of the result."""
    region = near_optimal(model, result.objective, result.gap)
    cost = exact([int(name == column) for name in model.column_names])
    return [replace(region, cost=cost, maximize=maximize) for maximize in (False, True)]


def ends_by_cold_solves(model, column, result):
    return tuple(lpx.solve(each).objective for each in end_models(model, column, result))
