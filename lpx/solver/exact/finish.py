"""From a face to its exact point, and what that point still violates.

A face is a nonsingular block of A, with a value for each column and each row outside the block. The
block's columns are solved for from A x = b, and its rows from zero reduced costs. If the face was
the optimal one, the result is an optimum; it need not be a vertex.
"""

from dataclasses import dataclass

import numpy as np

from lpx.model import ZERO, Floats, Indices, Rationals, StandardForm, Vector, filled, is_finite
from lpx.solver.linalg.lifting import ExactSystem
from lpx.solver.linalg.rounding import log2_sizes


@dataclass(frozen=True, eq=False)
class Face:
    """The entries of `x` in `columns`, and of `y` in `rows`, are ignored."""

    rows: Indices
    columns: Indices
    x: Rationals
    y: Rationals


@dataclass(frozen=True, eq=False)
class ExactPoint:
    """x and y, with log₂ of each violation, which is -inf where there is none.

    `prices` are the reduced costs of the columns that are not on the bound which their sign asks for.
    """

    x: Vector
    y: Vector
    equations: Floats
    bounds: Floats
    prices: Floats

    @property
    def is_optimal(self) -> bool:
        return all(np.isneginf(part).all() for part in (self.equations, self.bounds, self.prices))


def exact_point(form: StandardForm, face: Face) -> ExactPoint:
    block = form.matrix.take_columns(face.columns)
    system = ExactSystem(block.take_rows(face.rows))

    given_x = _without(face.x, face.columns)
    rhs = form.rhs - form.matrix.times(given_x)
    basic = system.solve(rhs[face.rows])
    other_rows = _others(len(rhs), face.rows)
    missed = rhs[other_rows] * basic.denominator - block.take_rows(other_rows).times(basic.scaled)
    x = _merged(given_x, face.columns, basic)

    given_y = _without(face.y, face.rows)
    solved = system.solve_transposed(form.cost[face.columns] - block.transposed_times(given_y))
    y = _merged(given_y, face.rows, solved)

    return ExactPoint(
        x,
        y,
        _log2_at(len(rhs), other_rows, Vector(missed, x.denominator)),
        _bound_violations(form, x),
        _wrong_prices(form, face, y),
    )


def _without(values: Rationals, positions: Indices) -> Rationals:
    values = values.copy()
    values[positions] = ZERO
    return values


def _others(size: int, positions: Indices) -> Indices:
    return np.flatnonzero(np.bincount(positions, minlength=size) == 0)


def _merged(given: Rationals, positions: Indices, solved: Vector) -> Vector:
    used = np.flatnonzero(given.astype(bool))
    scaled = filled(len(given))
    scaled[used] = given[used] * solved.denominator
    scaled[positions] = solved.scaled
    return Vector(scaled, solved.denominator)


def _log2_at(size: int, positions: Indices, values: Vector) -> Floats:
    sizes = np.full(size, -np.inf)
    sizes[positions] = log2_sizes(values.scaled) - log2_sizes(filled(1, values.denominator))
    return sizes


def _bound_violations(form: StandardForm, x: Vector) -> Floats:
    sizes = np.full(len(x), -np.inf)
    for bounds, outside in ((form.lower, np.less), (form.upper, np.greater)):
        finite = np.flatnonzero(is_finite(bounds))
        broken = finite[outside(x.scaled[finite], bounds[finite] * x.denominator)]
        excess = Vector(x.scaled[broken] - bounds[broken] * x.denominator, x.denominator)
        sizes = np.maximum(sizes, _log2_at(len(x), broken, excess))
    return sizes


def _wrong_prices(form: StandardForm, face: Face, y: Vector) -> Floats:
    nonbasic = _others(len(face.x), face.columns)
    paid = form.matrix.take_columns(nonbasic).transposed_times(y.scaled)
    reduced = form.cost[nonbasic] * y.denominator - paid
    priced = np.flatnonzero(reduced.astype(bool))
    columns, reduced = nonbasic[priced], reduced[priced]
    wrong = face.x[columns] != np.where(reduced > ZERO, form.lower[columns], form.upper[columns])
    return _log2_at(len(face.x), columns[wrong], Vector(reduced[wrong], y.denominator))
