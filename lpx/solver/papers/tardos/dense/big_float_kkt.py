"""The KKT system of a small LP in any precision: normal equations, factorised as L D Lᵀ."""

from dataclasses import dataclass

import gmpy2
import numpy as np
from gmpy2 import mpfr

from lpx.core.arrays import Indices
from lpx.core.clock import checkpoint
from lpx.solver.linalg.arithmetic import Arithmetic
from lpx.solver.linalg.number_types import FloatMatrix, NumberType, Real, Reals

# Two raises triple the precision: two parts for the squared condition number of A, one for H's.
_MOST_RAISES = 2
# This many trailing bits of a diagonal entry are rounding error by the time it is a pivot.
_NOISE_BITS = 14


@dataclass(frozen=True, eq=False)
class _Column:
    """A column of L by its nonzeros below the diagonal, and the reciprocal of its pivot."""

    row: int
    inverse: Real
    below: Indices
    value: Reals


class BigFloatKKT:
    """A `KKTSolver` for a matrix of gmpy2 floats. Short rows are eliminated first."""

    is_cheap_to_raise = True

    def __init__(self, matrix: FloatMatrix, arithmetic: Arithmetic) -> None:
        self.precision_raises = 0
        self._matrix, self._bits = matrix, arithmetic.bits
        self._products = arithmetic.working.operator(matrix)
        self._order = np.argsort(np.bincount(matrix.index, minlength=matrix.rows), kind="stable")
        self._position = np.argsort(self._order)

    def raise_precision(self) -> bool:
        if self.precision_raises == _MOST_RAISES:
            return False
        self.precision_raises += 1
        return True

    def factorise(self, h: Reals, r: Reals) -> None:
        """A row whose pivot is all rounding error depends on earlier ones, and is dropped."""
        bits = (1 + self.precision_raises) * self._bits
        self._context = gmpy2.context(precision=bits)
        with self._context:
            self._theta = mpfr(1) / h.astype(object)
            table = self._normal_matrix(r)
            floor = table.diagonal() * mpfr(2) ** (_NOISE_BITS - bits)
            self._columns = []
            for k in range(len(table)):
                checkpoint()
                below = k + 1 + np.flatnonzero(table[k + 1 :, k])
                inverse = 1 / table[k, k] if table[k, k] > floor[k] else mpfr(0)
                value = table[below, k] * inverse
                _add_outer_product(table, below, -value, table[below, k])
                self._columns.append(_Column(k, inverse, below, value))

    def solve(self, f: Reals, g: Reals, wanted: NumberType) -> tuple[Reals, Reals]:
        with self._context:
            y = (g + self._products.times(self._theta * f))[self._order]
            for column in self._columns:
                y[column.below] -= column.value * y[column.row]
            for column in reversed(self._columns):
                y[column.row] = y[column.row] * column.inverse - column.value @ y[column.below]
            dy = y[self._position]
            dx = self._theta * (self._products.transposed_times(dy) - f)
        return wanted.rounded(dx), wanted.rounded(dy)

    def _normal_matrix(self, r: Reals) -> Reals:
        """The lower triangle of A Θ Aᵀ + R, in the order of elimination."""
        matrix = self._matrix
        table = np.diag(r[self._order].astype(object) * mpfr(1))
        for j, theta in enumerate(self._theta):
            checkpoint()
            entries = slice(matrix.start[j], matrix.start[j + 1])
            value = matrix.value[entries]
            _add_outer_product(table, self._position[matrix.index[entries]], theta * value, value)
        return table


def _add_outer_product(table: Reals, at: Indices, left: Reals, right: Reals) -> None:
    """Add left · rightᵀ to the lower triangle, in the rows and columns `at`."""
    i, j = np.nonzero(at[:, None] >= at)
    table[at[i], at[j]] += left[i] * right[j]
