"""The two auxiliary LPs of phase 1, whose optima prove infeasibility or unboundedness.

Both always have an optimum. Their weights and bounds come from the original's scaling, so that
they are as well scaled as the original itself.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from gmpy2 import mpq

from lpx.core.arrays import INFINITY, ONE, ZERO, Indices, Rationals, filled, is_finite, rationals
from lpx.core.matrix import SparseMatrix
from lpx.core.model import StandardForm
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.scaling.factors import Scaling


@dataclass(frozen=True, eq=False)
class FeasibilityLP:
    """The `Transform` into: minimise a weighted sum of |b − A x|, with x within its bounds."""

    original: StandardForm
    scaling: Scaling
    objective: None = None

    @cached_property
    def form(self) -> StandardForm:
        original, rows = self.original, self.original.matrix.rows
        weight = _powers_of_two(self.scaling.row)
        excess, shortfall = (
            SparseMatrix.unit_columns(rows, np.arange(rows), one) for one in (ONE, -ONE)
        )
        return StandardForm(
            original.matrix.beside(excess).beside(shortfall),
            original.rhs,
            np.concatenate([filled(len(original.cost)), weight, weight]),
            np.concatenate([original.lower, filled(2 * rows)]),
            np.concatenate([original.upper, filled(2 * rows, INFINITY)]),
        )

    def postsolve(self, solution: Solution) -> Solution | Vector:
        """The Farkas proof, which is the dual of a positive optimum; or else a feasible x."""
        return feasible_part(solution, self.original.matrix.columns)


@dataclass(frozen=True, eq=False)
class RayLP:
    """The `Transform` into: minimise the cost over the directions that meet no bound, in a box."""

    original: StandardForm
    scaling: Scaling
    feasible_x: Vector
    objective: None = None

    @cached_property
    def form(self) -> StandardForm:
        original, radius = self.original, _powers_of_two(self.scaling.column)
        return StandardForm(
            original.matrix,
            filled(len(original.rhs)),
            original.cost,
            np.where(is_finite(original.lower), ZERO, -radius),
            np.where(is_finite(original.upper), ZERO, radius),
        )

    def postsolve(self, solution: Solution) -> Solution | Vector:
        """The proof of unboundedness, if the optimum is negative; or else a dual feasible y."""
        assert solution.primal is not None and solution.dual is not None
        if solution.primal.dot(self.original.cost) < 0:
            return Solution("unbounded", self.feasible_x, ray=solution.primal)
        return solution.dual


def feasible_part(optimum: Solution, columns: int) -> Solution | Vector:
    """The first columns of a phase 1 optimum, or its Farkas proof if a later one is positive."""
    assert optimum.primal is not None
    if optimum.primal.dividends[columns:].astype(bool).any():
        return Solution("infeasible", dual=optimum.dual)
    return optimum.primal.take(slice(columns))


def _powers_of_two(exponents: Indices) -> Rationals:
    distinct, which = np.unique(exponents, return_inverse=True)
    return rationals(mpq(2) ** power for power in distinct.tolist())[which]
