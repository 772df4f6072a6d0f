"""A basis of [A I] with its exact factorisation: duals, reduced costs and edge directions."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from gmpy2 import mpz

from lpx.core.arrays import Indices, Rationals, filled
from lpx.core.basis import BASIC, NEAREST_ZERO, Statuses
from lpx.core.vector import Vector
from lpx.solver.linalg.rational._bareiss import BareissSystem
from lpx.solver.linalg.rational.dixon import DixonSystem
from lpx.solver.linalg.rational.systems import exact_system
from lpx.solver.transforms.computational_form import ComputationalMatrix


@dataclass(frozen=True, eq=False)
class ExactBasis:
    """A basis status for each column. The first solve factorises, and may raise `Singular`."""

    matrix: ComputationalMatrix
    status: Statuses

    @classmethod
    def around(
        cls, matrix: ComputationalMatrix, *layers: Indices, status: Statuses | None = None
    ) -> ExactBasis:
        """A nonsingular basis from the layers in turn. Other columns keep a nonbasic `status`."""
        result = np.full(matrix.exact.columns, NEAREST_ZERO, dtype=np.int8)
        if status is not None:
            result[status != BASIC] = status[status != BASIC]
        result[matrix.factorise(*layers).columns] = BASIC
        return cls(matrix, result)

    def repaired(self) -> ExactBasis:
        """A nonsingular basis, with logical columns in place of those that are dependent."""
        return ExactBasis.around(self.matrix, self.basic, status=self.status)

    def exchanged(self, entering: int, leaving: int, leaving_status: int) -> ExactBasis:
        """The basis after a pivot."""
        status = self.status.copy()
        status[entering] = BASIC
        status[leaving] = leaving_status
        return ExactBasis(self.matrix, status)

    @cached_property
    def basic(self) -> Indices:
        return np.flatnonzero(self.status == BASIC)

    @cached_property
    def system(self) -> BareissSystem | DixonSystem:
        """Exact solves with the basis matrix B."""
        return exact_system(self.matrix.exact.take_columns(self.basic))

    def duals(self, cost: Rationals) -> tuple[Vector, Vector]:
        """The dual values y = B⁻ᵀ cost_B, and the reduced costs cost − Aᵀy."""
        y = self.system.solve_transposed(cost[self.basic])
        return y, self.matrix.reduced_costs(cost, y)

    def circuit(self, entering: int, rising: bool) -> Vector:
        """The fundamental circuit of a nonbasic column, in which that column is +1 or -1."""
        column = self.matrix.exact.take_columns(np.array([entering])).to_dense()[:, 0]
        basic = self.system.solve(-column if rising else column)
        numerators = filled(len(self.status), mpz(0))
        numerators[self.basic] = basic.numerators
        numerators[entering] = basic.denominator if rising else -basic.denominator
        return Vector(numerators, basic.denominator)
