"""A standard form as the papers state it: minimise c·x subject to A x = b and x ≥ 0.

Each column is measured from its lower bound, or else down from its upper bound. A free column
becomes the difference of two, a fixed one is left out, and a column with two bounds gets a row
and a slack of its own. The new rows and columns come last.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lpx.core.arrays import INFINITY, ONE, ZERO, Indices, Rationals, filled, is_finite
from lpx.core.matrix import SparseMatrix
from lpx.core.model import StandardForm
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.transforms.transform import ObjectiveMap


@dataclass(frozen=True, eq=False)
class Nonnegative:
    """The `Transform` into the papers' form.

    The original column `source[k]` is its `origin` plus `sign[k]` times column k of `form`.
    The columns `boxed` have the new rows.
    """

    form: StandardForm
    objective: ObjectiveMap
    original_rows: int
    origin: Rationals
    source: Indices
    sign: Rationals
    boxed: Indices

    @classmethod
    def of(cls, original: StandardForm, splits_free: bool = True) -> Nonnegative:
        """Without `splits_free`, a free column stays as it is."""
        lower, upper = original.lower, original.upper
        has_lower, has_upper = is_finite(lower), is_finite(upper)
        origin = np.where(has_lower, lower, np.where(has_upper, upper, ZERO))
        rising = np.flatnonzero((has_lower | ~has_upper) & (lower != upper))
        source = np.concatenate([rising, np.flatnonzero(~has_lower & (has_upper | splits_free))])
        is_bounded = (has_lower | has_upper | splits_free)[source]
        sign = np.where(np.arange(len(source)) < len(rising), ONE, -ONE)
        boxed = np.flatnonzero((has_lower & has_upper)[source])
        widths = upper[source[boxed]] - lower[source[boxed]]
        columns = len(source) + len(boxed)
        form = StandardForm(
            _with_boxes(original.matrix.take_columns(source), sign, boxed),
            rhs=np.concatenate([original.rhs - original.matrix.times(origin), widths]),
            cost=np.concatenate([sign * original.cost[source], filled(len(boxed))]),
            lower=np.concatenate([np.where(is_bounded, ZERO, -INFINITY), filled(len(boxed))]),
            upper=filled(columns, INFINITY),
        )
        objective = ObjectiveMap(Vector(origin).dot(original.cost))
        return cls(form, objective, original.matrix.rows, origin, source, sign, boxed)

    def postsolve(self, solution: Solution) -> Solution:
        """The original form's solution, for any status."""
        primal, dual, ray = solution.primal, solution.dual, solution.ray
        return Solution(
            solution.status,
            primal=None if primal is None else self._moved(self.origin, primal),
            dual=None if dual is None else dual.take(slice(self.original_rows)),
            ray=None if ray is None else self._moved(filled(len(self.origin)), ray),
        )

    def _moved(self, origin: Rationals, motion: Vector) -> Vector:
        numerators = origin * motion.denominator
        np.add.at(numerators, self.source, self.sign * motion.numerators[: len(self.source)])
        return Vector(numerators, motion.denominator)


def _with_boxes(matrix: SparseMatrix, sign: Rationals, boxed: Indices) -> SparseMatrix:
    """The columns times their signs, and a row xₖ + slack = width for each boxed k."""
    new = np.arange(len(boxed))
    return SparseMatrix.from_entries(
        (matrix.rows + len(boxed), matrix.columns + len(boxed)),
        np.concatenate([matrix.index, matrix.rows + new, matrix.rows + new]),
        np.concatenate([matrix.column_of, boxed, matrix.columns + new]),
        np.concatenate([matrix.value * sign[matrix.column_of], filled(2 * len(boxed), ONE)]),
    )
