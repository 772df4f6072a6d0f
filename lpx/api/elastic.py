"""The elastic LP, in which each limit of a model may be broken at a cost of 1 a unit.

Its optimum is the least change to row limits and bounds that makes the model feasible.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from lpx.api.checked import derived_proof
from lpx.api.exact_values import to_fraction
from lpx.api.repair import Repair
from lpx.api.violations import violations
from lpx.core.arrays import INFINITY, ONE, ZERO, Rationals, filled, is_finite
from lpx.core.matrix import SparseMatrix
from lpx.core.model import Model
from lpx.core.vector import Vector


class Room(NamedTuple):
    """How far each limit may be broken."""

    row_lower: Rationals
    row_upper: Rationals
    lower: Rationals
    upper: Rationals


class NoRoom(Exception):
    """No point is within the room that was given."""


class ElasticLP:
    """A model's elastic LP, solved. Without `room`, any finite limit may be broken without end.

    In it, x is a point within the bounds, less what it falls below them and plus what it rises
    above them. Limits that cross are swapped: between them, the violations' sum is fixed.
    """

    def __init__(self, model: Model, room: Room | None = None) -> None:
        limits = model.row_lower, model.row_upper, model.lower, model.upper
        room = room or Room(*(np.where(is_finite(side), INFINITY, ZERO) for side in limits))
        low, high = np.flatnonzero(room.lower), np.flatnonzero(room.upper)
        count = model.matrix.columns
        # The model's column that each of the LP's first columns adds to, and with which sign.
        self._target = np.concatenate([np.arange(count), low, high])
        self._signs = filled(len(self._target), ONE)
        self._signs[count : count + len(low)] = filled(1, -ONE)
        self.model = model
        self._lp = self._built(room)
        proof, total = derived_proof(self._lp)
        if proof.primal is None or proof.dual is None or total is None:
            raise NoRoom
        self.total: mpq = total
        self.point, self._multipliers = self._in_model(proof.primal), proof.dual

    def best_point(self) -> tuple[Vector, mpq | None]:
        """Of the points of least violation, a vertex with the best objective, and its value."""
        face, model = self._lp.optimal_face(self._multipliers), self.model
        cost = filled(face.matrix.columns)
        cost[: len(self._target)] = model.cost[self._target] * self._signs
        face = replace(face, cost=cost, constant=model.constant, maximize=model.maximize)
        proof, optimum = derived_proof(face, vertex=True)
        if optimum is None:
            proof, _ = derived_proof(replace(face, cost=filled(len(cost))), vertex=True)
        assert proof.primal is not None
        return self._in_model(proof.primal), optimum

    def _built(self, room: Room) -> Model:
        model, rows = self.model, self.model.matrix.rows
        moves = model.matrix.take_columns(self._target)
        matrix = replace(moves, value=moves.value * self._signs[moves.column_of])
        for side, sign in (room.row_lower, ONE), (room.row_upper, -ONE):
            matrix = matrix.beside(SparseMatrix.unit_columns(rows, np.flatnonzero(side), sign))
        most = np.concatenate([room.lower, room.upper, room.row_lower, room.row_upper])
        lower, upper = model.limits()
        crossed, added = lower > upper, matrix.columns - model.matrix.columns
        lower[crossed], upper[crossed] = upper[crossed], lower[crossed]
        uncrossed = model.with_limits(lower, upper)
        return Model(
            matrix,
            np.append(filled(model.matrix.columns), filled(added, ONE)),
            np.append(uncrossed.lower, filled(added)),
            np.append(uncrossed.upper, most[np.flatnonzero(most)]),
            uncrossed.row_lower,
            uncrossed.row_upper,
            column_names=[f"elastic {j}" for j in range(matrix.columns)],
            row_names=model.row_names,
            constant=sum(upper[crossed] - lower[crossed], ZERO),
        )

    def _in_model(self, point: Vector) -> Vector:
        size, sources = self.model.matrix.columns, np.arange(len(self._target))
        return point.sums(size, self._target, sources, self._signs).values()


def least_repair(elastic: ElasticLP) -> Repair:
    """Of the least repairs, one with the best optimum. As a vertex, it changes few limits."""
    model = elastic.model
    point, optimum = elastic.best_point()
    by_name: dict[str, dict[str, Any]] = {"row": {}, "column": {}}
    for change in violations(model, point):
        names, name = by_name[change.kind], change.name_in(model)
        amount = to_fraction(-change.amount if change.side == "lower" else change.amount)
        names[name] = (names[name], amount) if name in names else amount
    objective = None if optimum is None else to_fraction(optimum)
    return Repair(to_fraction(elastic.total), by_name["row"], by_name["column"], objective)
