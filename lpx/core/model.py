"""A linear program as read, and in standard form."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from gmpy2 import mpq

from lpx.core.arrays import ZERO, Indices, Rationals
from lpx.core.matrix import SparseMatrix
from lpx.core.vector import Vector


@dataclass(frozen=True, eq=False)
class Model:
    """Optimise cost·x + constant subject to row_lower ≤ A x ≤ row_upper and lower ≤ x ≤ upper.

    No lower bound is +inf and no upper bound is -inf, but finite bounds may cross. `integer` lists
    the columns that the file marks so: the solver takes no notice of it.
    """

    matrix: SparseMatrix
    cost: Rationals
    lower: Rationals
    upper: Rationals
    row_lower: Rationals
    row_upper: Rationals
    column_names: list[str]
    row_names: list[str]
    maximize: bool = False
    constant: mpq = ZERO
    name: str = ""
    objective_name: str = ""
    integer: tuple[int, ...] = ()
    warnings: tuple[str, ...] = ()

    def limits(self) -> tuple[Rationals, Rationals]:
        """The lower and the upper limits of the columns and then the rows, as new arrays."""
        return np.append(self.lower, self.row_lower), np.append(self.upper, self.row_upper)

    def with_limits(self, lower: Rationals, upper: Rationals) -> Model:
        """The model with other limits, in the order of `limits`."""
        n = self.matrix.columns
        return replace(
            self, lower=lower[:n], upper=upper[:n], row_lower=lower[n:], row_upper=upper[n:]
        )

    def price_signs(self, y: Vector) -> Indices:
        """The signs of the reduced costs and then of y: +1 prices a lower limit, -1 an upper."""
        signs = np.append(-self.matrix.column_sums(y).compared(self.cost)[0], y.signs())
        return -signs if self.maximize else signs

    def optimal_face(self, y: Vector) -> Model:
        """The model with each limit fixed that an optimal dual prices.

        By complementary slackness, its feasible points are just this model's optimal ones.
        """
        signs, (low, high) = self.price_signs(y), self.limits()
        return self.with_limits(np.where(signs < 0, high, low), np.where(signs > 0, low, high))

    def __repr__(self) -> str:
        matrix = self.matrix
        sizes = f"{matrix.rows} rows, {matrix.columns} columns, {matrix.nonzeros} nonzeros"
        return f"<Model {self.name!r}: {sizes}>"


@dataclass(frozen=True, eq=False)
class StandardForm:
    """Minimise cost·x subject to A x = rhs and lower ≤ x ≤ upper, where no bounds cross."""

    matrix: SparseMatrix
    rhs: Rationals
    cost: Rationals
    lower: Rationals
    upper: Rationals
