"""The equations of the central path, with all finite bounds stacked into one list.

Let E have a column eⱼ for each lower bound and −eⱼ for each upper one, and let d hold the lower
bounds and the negated upper ones. Each bound has a slack and a dual, and the path is

    A x = b,   Eᵀx − slack = d,   Aᵀy + E dual = c,   slack · dual = μ.

Free, one-sided and boxed columns need no cases of their own, and no array holds an infinity.
"""

from dataclasses import dataclass

import numpy as np

from lpx.solver.ipm.problem import Problem
from lpx.solver.ipm.state import Direction, Point
from lpx.solver.linalg.number_types import FloatMatrix, Real, Reals


@dataclass(frozen=True, eq=False)
class Stacked:
    """A point or a direction, with a slack and a dual in low precision for each finite bound."""

    x: Reals
    y: Reals
    slack: Reals
    dual: Reals

    def moved(self, direction: "Stacked", primal_length: Real, dual_length: Real) -> "Stacked":
        return Stacked(
            self.x + primal_length * direction.x,
            self.y + dual_length * direction.y,
            self.slack + primal_length * direction.slack,
            self.dual + dual_length * direction.dual,
        )


@dataclass(frozen=True, eq=False)
class StackedResiduals:
    """A number for each entry of b − A x, of c − Aᵀy − E dual, and of Eᵀx − d − slack."""

    primal: Reals
    dual: Reals
    bound: Reals


@dataclass(frozen=True, eq=False)
class Residuals:
    """The residuals of a `Point`. The last two are zero for a missing bound.

    primal = b − A x                              lower = x − lower − lower_slack
    dual = c − Aᵀy − lower_dual + upper_dual      upper = upper − x − upper_slack
    """

    primal: Reals
    dual: Reals
    lower: Reals
    upper: Reals


class Equations:
    """The operators of a problem's equations, and conversions to and from the stacked form.

    `matrix` is A. `signed` is E and `unsigned` is |E|, both for vectors in low precision.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.arithmetic = arithmetic = problem.arithmetic
        low = arithmetic.low
        self.rows, self.columns = len(problem.rhs), len(problem.cost)
        self.matrix = arithmetic.working.operator(problem.matrix)
        sizes, self._rhs_size, self._cost_size = (
            np.abs(low.rounded(data)) for data in (problem.matrix.value, problem.rhs, problem.cost)
        )
        self._sizes = low.operator(problem.matrix.with_values(sizes))
        self._lower = np.flatnonzero(problem.lower != -np.inf)
        self._upper = np.flatnonzero(problem.upper != np.inf)
        self.column = np.concatenate([self._lower, self._upper])
        self.bound = np.concatenate([problem.lower[self._lower], -problem.upper[self._upper]])
        ones, start = np.full(len(self.column), low.one), np.arange(len(self.column) + 1)
        unsigned = FloatMatrix(self.columns, start, self.column, ones)
        signs = np.where(start[:-1] < len(self._lower), ones, -ones)
        self.signed = low.operator(unsigned.with_values(signs))
        self.unsigned = low.operator(unsigned)

    def by_bound(self, x: Reals) -> Reals:
        """Eᵀx."""
        return np.concatenate([x[self._lower], -x[self._upper]])

    def residuals(self, point: Stacked) -> StackedResiduals:
        problem = self.problem
        return StackedResiduals(
            problem.rhs - self.matrix.times(point.x),
            problem.cost - self.matrix.transposed_times(point.y) - self.signed.times(point.dual),
            self.arithmetic.low.rounded(self.by_bound(point.x) - self.bound) - point.slack,
        )

    def term_sizes(self, x: Reals, y: Reals, slack: Reals) -> StackedResiduals:
        """The sum of the sizes of each residual's terms. Its rounding error is relative to that."""
        x = np.abs(x)
        return StackedResiduals(
            self._sizes.times(x) + self._rhs_size,
            self._sizes.transposed_times(np.abs(y)) + self._cost_size,
            x[self.column] + slack,
        )

    def absorb_rounding(
        self, point: Stacked, residuals: StackedResiduals
    ) -> tuple[Stacked, StackedResiduals]:
        """Move into the slacks and duals each residual that may be their own rounding error.

        In mixed precision they have fewer digits than x and y, and would otherwise leave residuals
        that no step can remove.
        """
        arithmetic = self.arithmetic
        limit = arithmetic.low_epsilon**0.5
        slack_error = np.where(np.abs(residuals.bound) < limit * point.slack, residuals.bound, 0)
        wanted, total = arithmetic.low.rounded(residuals.dual), self.unsigned.times(point.dual)
        is_small = np.abs(wanted) < limit * total
        dual = point.dual * (1 + self.by_bound(np.where(is_small, wanted / total, 0)))
        dual_residual = np.where(is_small, 0 * arithmetic.working.one, residuals.dual)
        return (
            Stacked(point.x, point.y, point.slack + slack_error, dual),
            StackedResiduals(residuals.primal, dual_residual, residuals.bound - slack_error),
        )

    def stack(self, parts: Point | Direction) -> Stacked:
        """The stacked form, in the problem's number types."""
        working, low = self.arithmetic.working.widened, self.arithmetic.low.widened
        slack = np.concatenate([parts.lower_slack[self._lower], parts.upper_slack[self._upper]])
        dual = np.concatenate([parts.lower_dual[self._lower], parts.upper_dual[self._upper]])
        return Stacked(working(parts.x), working(parts.y), low(slack), low(dual))

    def unstack_point(self, stacked: Stacked) -> Point:
        slacks, duals = self._by_column(stacked.slack, np.inf), self._by_column(stacked.dual, 0)
        return Point(stacked.x, stacked.y, *slacks, *duals)

    def unstack_direction(self, stacked: Stacked) -> Direction:
        slacks, duals = self._by_column(stacked.slack, 0), self._by_column(stacked.dual, 0)
        return Direction(stacked.x, stacked.y, *slacks, *duals)

    def unstack_residuals(self, stacked: StackedResiduals) -> Residuals:
        return Residuals(stacked.primal, stacked.dual, *self._by_column(stacked.bound, 0))

    def _by_column(self, values: Reals, missing: float) -> tuple[Reals, Reals]:
        """The values of the lower and of the upper bounds, with `missing` where there is none."""
        lower = self.arithmetic.full(self.columns, missing)
        upper = lower.copy()
        lower[self._lower] = values[: len(self._lower)]
        upper[self._upper] = values[len(self._lower) :]
        return lower, upper
