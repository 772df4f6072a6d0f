"""The simplex method on a model as it stands, with no presolve and no standard form.

Row i has the logical column eᵢ, whose value is minus the row's activity: [A I] x = 0. The dual
method finds a feasible basis if the start is none, and the primal method an optimal one. That basis
is then solved exactly.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lpx.core.arrays import Indices, signs_of
from lpx.core.basis import BASIC, LOWER, NEAREST_ZERO, UPPER, Basis
from lpx.core.matrix import SparseMatrix
from lpx.core.model import Model
from lpx.core.solution import Solution
from lpx.solver.linalg.rational.dixon import Singular
from lpx.solver.linalg.rounding import from_doubles
from lpx.solver.scaling._geometric import centred, geometric_scaling
from lpx.solver.simplex._dual import DualSimplex
from lpx.solver.simplex._floating_basis import FloatingBasis
from lpx.solver.simplex._primal import PrimalSimplex
from lpx.solver.simplex.floating_lp import FloatingLP
from lpx.solver.simplex.kernel import Kernel
from lpx.solver.simplex.model_basis import ModelBasis, with_priced_sides
from lpx.solver.transforms.computational_form import ComputationalMatrix

# Bounds and costs are scaled to this median, which tightens the tolerances as far as rounding error
# allows: a violation that doubles overlook costs a round of exact refinement.
_LOG2_MEDIAN = 8
# A row's status as that of its logical column, and the reverse.
_MIRRORED = np.array([BASIC, UPPER, LOWER, NEAREST_ZERO], dtype=np.int8)
_BY_COST_SIGN = np.array([NEAREST_ZERO, LOWER, UPPER], dtype=np.int8)


def logical_basis(model: Model) -> Basis:
    """The basis of all rows, with each column on the side that its cost prefers."""
    signs = signs_of(model.cost)
    columns = _BY_COST_SIGN[-signs if model.maximize else signs]
    return Basis(columns, np.full(model.matrix.rows, BASIC, dtype=np.int8))


class ModelSimplex:
    """Solves models that share one matrix, each from the basis and the factors of the last."""

    def __init__(self, matrix: SparseMatrix, start: Basis) -> None:
        self.matrix = matrix
        row_exponent, column_exponent, values = geometric_scaling(matrix)
        self._scaled = ComputationalMatrix.of(matrix, row_exponent, column_exponent)
        status = np.concatenate([start.columns, _MIRRORED[start.rows]])
        values = np.concatenate([values, np.ones(matrix.rows)])
        self._floating = FloatingBasis(self._scaled, values, status)
        self._kernel: Kernel | None = None

    @property
    def basis(self) -> Basis:
        status, count = self._floating.statuses, self.matrix.columns
        return Basis(status[:count], _MIRRORED[status[count:]])

    def propose(self, model: Model, vertex: bool, on_pivot: Callable[[], None]) -> Solution | None:
        """The solution at the basis where doubles end, unchecked. None if that basis is singular.

        If a `vertex` is wanted, it is also None where crossover has work to do: a free column is
        nonbasic, or a conflict must shrink to an IIS.
        """
        try:
            solution = self._pivot(model, on_pivot)
        except Singular:
            return None
        if not vertex or solution.status == "unbounded":
            return solution
        basis, y = solution.basis, solution.dual
        if basis is None or y is None or NEAREST_ZERO in basis.statuses:
            return None
        return replace(solution, basis=with_priced_sides(model, basis, y))

    def _pivot(self, model: Model, on_pivot: Callable[[], None]) -> Solution:
        lp = self._in_doubles(model)
        if (violations := DualSimplex(self._floating, lp, on_pivot).solve()) is not None:
            return self._farkas(model, violations)
        primal = PrimalSimplex(self._floating, lp, on_pivot)
        edge = primal.solve()
        if (violations := primal.violations) is not None:
            return self._farkas(model, violations)
        if edge is None:
            return self._exactly(model).optimum()
        sign = edge.sign if edge.entering < self.matrix.columns else -edge.sign
        return self._exactly(model).ray(edge.entering, int(sign))

    def _in_doubles(self, model: Model) -> FloatingLP:
        count, exponent = self.matrix.columns, self._scaled.column_exponent
        limits = np.concatenate([model.lower, model.row_upper, model.upper, model.row_lower])
        bounds = centred(limits, -np.concatenate([exponent, exponent]), _LOG2_MEDIAN).reshape(2, -1)
        bounds[:, count:] *= -1
        cost = np.zeros(len(exponent))
        cost[:count] = centred(model.cost, exponent, _LOG2_MEDIAN)
        rhs = np.zeros(self.matrix.rows)
        return FloatingLP(rhs, -cost if model.maximize else cost, bounds[0], bounds[1])

    def _farkas(self, model: Model, violations: Indices) -> Solution:
        violations[self.matrix.columns :] *= -1
        gradient = from_doubles(violations.astype(float), -self._scaled.column_exponent)
        return self._exactly(model).farkas(gradient)

    def _exactly(self, model: Model) -> ModelBasis:
        basis = self.basis
        if self._kernel is None or not self._kernel.is_of(basis):
            self._kernel = Kernel(self.matrix, basis)
        return ModelBasis(model, basis, self._kernel)
