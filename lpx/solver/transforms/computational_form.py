"""The computational form of the simplex method: the matrix [A I], with a logical column per row.

The columns of A are the *structural* ones. Logical columns are fixed at zero. With them every basis
is square, whatever the rank of A.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lpx.core.arrays import ZERO, Floats, Indices, Rationals, filled, is_finite, other_indices
from lpx.core.basis import Statuses
from lpx.core.matrix import SparseMatrix
from lpx.core.model import StandardForm
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.linalg.lu.factorisation import PIVOT_THRESHOLD, LUFactorisation
from lpx.solver.linalg.lu.modular_matrix import ModularMatrix
from lpx.solver.linalg.rational.vectors import nearest_to_zero
from lpx.solver.scaling.factors import Scaling


@dataclass(frozen=True, eq=False)
class ComputationalMatrix:
    """The matrix [A I], with the powers of two that scale it for work in doubles."""

    exact: SparseMatrix
    row_exponent: Indices
    column_exponent: Indices

    @classmethod
    def of(
        cls, matrix: SparseMatrix, row_exponent: Indices, column_exponent: Indices
    ) -> ComputationalMatrix:
        logicals = SparseMatrix.unit_columns(matrix.rows, np.arange(matrix.rows))
        return cls(
            matrix.beside(logicals), row_exponent, np.concatenate([column_exponent, -row_exponent])
        )

    @property
    def structurals(self) -> int:
        """The number of columns of A."""
        return self.exact.columns - self.exact.rows

    @cached_property
    def modular(self) -> ModularMatrix:
        return ModularMatrix.of(self.exact, self.row_exponent, self.column_exponent)

    def times(self, x: Floats) -> Floats:
        """The scaled matrix times x."""
        return self.modular.times(np.arange(len(x)), x)

    def factorise(
        self,
        *layers: Indices,
        log2_weights: Floats | None = None,
        threshold: float = PIVOT_THRESHOLD,
    ) -> LUFactorisation:
        """The LU factors of a basis from the layers of columns in turn, completed by logicals."""
        lu = LUFactorisation(self.modular, threshold)
        for layer in layers:
            lu.extend(layer, None if log2_weights is None else log2_weights[layer])
        self.complete(lu)
        return lu

    def complete(self, lu: LUFactorisation) -> None:
        """Extend the factors to a full basis, by the logicals of the rows without a pivot."""
        if lu.rank < self.exact.rows:
            lu.extend(self.structurals + other_indices(self.exact.rows, lu.rows))

    def reduced_costs(self, cost: Rationals, y: Vector) -> Vector:
        """cost − [A I]ᵀy, exactly."""
        return Vector.of(cost).minus(self.exact.transposed_product(y))

    def padded(self, values: Rationals) -> Rationals:
        """The values of the structural columns, and zeros for the logical ones."""
        return np.concatenate([values, filled(self.exact.rows)])


@dataclass(frozen=True, eq=False)
class ComputationalForm:
    """A standard form on [A I]. Times 2^primal and 2^dual, its scaled x and costs are near 1."""

    matrix: ComputationalMatrix
    rhs: Rationals
    cost: Rationals
    lower: Rationals
    upper: Rationals
    primal: int = 0
    dual: int = 0
    # Whether the status NEAREST_ZERO puts a column on a bound if it has one, as at a true vertex.
    nonbasic_on_bounds: bool = False

    @classmethod
    def of(cls, form: StandardForm, scaling: Scaling) -> ComputationalForm:
        matrix = ComputationalMatrix.of(form.matrix, scaling.row, scaling.column)
        cost, lower, upper = map(matrix.padded, (form.cost, form.lower, form.upper))
        return cls(matrix, form.rhs, cost, lower, upper, scaling.primal, scaling.dual)

    @cached_property
    def nearest_zero(self) -> Rationals:
        """Each column's value under the status NEAREST_ZERO."""
        if not self.nonbasic_on_bounds:
            return nearest_to_zero(self.lower, self.upper)
        upper = np.where(is_finite(self.upper), self.upper, ZERO)
        return np.where(is_finite(self.lower), self.lower, upper)

    def nonbasic_values(self, status: Statuses) -> Rationals:
        """Each column's value under these statuses, with zero for the basic ones."""
        values = np.choose(status, [filled(len(status)), self.lower, self.upper, self.nearest_zero])
        return np.where(is_finite(values), values, self.nearest_zero)

    def postsolve(self, solution: Solution) -> Solution:
        """The solution without the logical columns."""
        own = slice(self.matrix.structurals)
        primal, ray = (None if v is None else v.take(own) for v in (solution.primal, solution.ray))
        return replace(solution, primal=primal, ray=ray)
