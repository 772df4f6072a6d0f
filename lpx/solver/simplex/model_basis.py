"""A basis of a model's own columns and rows, and the proofs that it may hold."""

import numpy as np

from lpx.core.arrays import ONE, Rationals, compare, filled, support_of
from lpx.core.basis import BASIC, LOWER, UPPER, Basis, Statuses
from lpx.core.model import Model
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.simplex.kernel import Kernel


class ModelBasis:
    """A basis with its kernel. Each status must name a bound that the model has.

    The solutions are proposals: whether they are feasible is left to the checker.
    """

    def __init__(self, model: Model, basis: Basis, kernel: Kernel) -> None:
        self._model, self._basis, self._kernel = model, basis, kernel
        self._columns, self._rows = kernel.columns, kernel.rows

    def optimum(self) -> Solution:
        values, activities = self._nonbasic_values()
        rhs, cost = self._rhs(values, activities), self._model.cost[self._columns]
        x, y = self._kernel.solve_both(rhs, cost)
        dual = Vector.from_blocks(len(activities), [(self._rows, y)])
        primal = Vector(values).with_block(self._columns, x)
        return Solution("optimal", primal, dual, basis=self._basis)

    def ray(self, entering: int, sign: int) -> Solution:
        """The vertex, and the edge on which one of the columns and then rows moves by `sign`."""
        matrix = self._model.matrix
        rates = filled(matrix.columns + matrix.rows)
        rates[entering] = sign * ONE
        ray = self._point(rates[: matrix.columns], rates[matrix.columns :])
        return Solution("unbounded", self._point(*self._nonbasic_values()), ray=ray)

    def farkas(self, gradient: Rationals) -> Solution:
        """The multipliers for a cost on each basic column and row that punishes its violation."""
        of_columns, of_rows = np.split(gradient, [self._model.matrix.columns])
        cost = of_columns[self._columns] + self._kernel.basic_columns.transposed_times(of_rows)
        y = self._kernel.system.solve_transposed(cost)
        return Solution("infeasible", dual=Vector(-of_rows).with_block(self._rows, y))

    def _nonbasic_values(self) -> tuple[Rationals, Rationals]:
        model, basis = self._model, self._basis
        return (
            _on_bounds(basis.columns, model.lower, model.upper),
            _on_bounds(basis.rows, model.row_lower, model.row_upper),
        )

    def _point(self, values: Rationals, activities: Rationals) -> Vector:
        x = self._kernel.system.solve(self._rhs(values, activities))
        return Vector(values).with_block(self._columns, x)

    def _rhs(self, values: Rationals, activities: Rationals) -> Rationals:
        """What the nonbasic columns leave of the nonbasic rows' activities."""
        rhs: Rationals = activities[self._rows]
        if not len(used := support_of(values)):
            return rhs
        matrix = self._model.matrix.take_columns(used).take_rows(self._rows)
        return matrix.residual(rhs, Vector(values[used])).reduced()


def with_priced_sides(model: Model, basis: Basis, y: Vector) -> Basis:
    """The basis, in which a fixed column or an equation has the side that its price asks for."""
    statuses = basis.statuses
    is_fixed = (compare(*model.limits()) == 0) & (statuses != BASIC)
    statuses[is_fixed] = np.where(model.price_signs(y)[is_fixed] < 0, UPPER, LOWER)
    return Basis.of(statuses, model.matrix.columns)


def _on_bounds(statuses: Statuses, lower: Rationals, upper: Rationals) -> Rationals:
    """The nonbasic values, and zero for the basic and the free ones."""
    values = filled(len(statuses))
    np.copyto(values, lower, where=statuses == LOWER)
    np.copyto(values, upper, where=statuses == UPPER)
    return values
