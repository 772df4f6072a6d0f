"""The kernel of a model's basis: its basic columns on its nonbasic rows, with exact solves.

However tall the model, the kernel has no more rows than the model has columns.
"""

import numpy as np

from lpx.core.arrays import Rationals, compare
from lpx.core.basis import BASIC, Basis
from lpx.core.matrix import SparseMatrix
from lpx.core.vector import Vector
from lpx.solver.linalg.rational.systems import exact_system


class Kernel:
    """The square matrix K of the `rows` and `columns`. Raises `Singular` if it is."""

    def __init__(self, matrix: SparseMatrix, basis: Basis) -> None:
        self._is_basic = basis.statuses == BASIC
        self.columns = (basis.columns == BASIC).nonzero()[0]
        self.rows = (basis.rows != BASIC).nonzero()[0]
        self.basic_columns = matrix.take_columns(self.columns)
        self.system = exact_system(self.basic_columns.take_rows(self.rows))
        self._last: tuple[Rationals, Rationals, Vector, Vector] | None = None

    def is_of(self, basis: Basis) -> bool:
        return np.array_equal(self._is_basic, basis.statuses == BASIC)

    def solve_both(self, rhs: Rationals, cost: Rationals) -> tuple[Vector, Vector]:
        """x and y with K x = rhs and Kᵀy = cost. An unchanged side is not solved again."""
        if self._last is None:
            x, y = self.system.solve_both(rhs, cost)
        else:
            last_rhs, last_cost, x, y = self._last
            x = self.system.solve(rhs) if compare(rhs, last_rhs).any() else x
            y = self.system.solve_transposed(cost) if compare(cost, last_cost).any() else y
        self._last = rhs, cost, x, y
        return x, y
