"""The equations of the central path, with all finite bounds stacked into one list.

Let E have a column eⱼ for each lower bound and −eⱼ for each upper one, and let d hold the lower
bounds and the negated upper ones. The path is then

    A x = b,   Eᵀx − gap = d,   Aᵀy + E dual = c,   gap · dual = μ.

Free, one-sided and boxed columns need no cases of their own, and no array holds an infinity.
"""

from dataclasses import dataclass

import numpy as np

from lpx.solver.path.arithmetic import Arithmetic, Real
from lpx.solver.path.state import Direction, Point, Problem, Reals


@dataclass(frozen=True, eq=False)
class Stacked:
    """A point or a direction, with a gap and a dual for each finite bound."""

    x: Reals
    y: Reals
    gap: Reals
    dual: Reals

    def moved(self, direction: "Stacked", primal_length: Real, dual_length: Real) -> "Stacked":
        return Stacked(
            self.x + primal_length * direction.x,
            self.y + dual_length * direction.y,
            self.gap + primal_length * direction.gap,
            self.dual + dual_length * direction.dual,
        )


@dataclass(frozen=True, eq=False)
class Defects:
    """A number for each of b − A x, of c − Aᵀy − E dual, and of Eᵀx − d − gap."""

    primal: Reals
    dual: Reals
    bound: Reals


@dataclass(frozen=True, eq=False)
class Residuals:
    """b − A x, c − Aᵀy − lower_dual + upper_dual, x − lower − lower_gap, upper − x − upper_gap.

    The last two are zero for a missing bound.
    """

    primal: Reals
    dual: Reals
    lower: Reals
    upper: Reals


class Equations:
    """`matrix` is A and `signed` is E. `sizes` and `unsigned` hold their absolute values."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.arithmetic = arithmetic = Arithmetic.of(problem)
        self.rows, self.columns = len(problem.rhs), len(problem.cost)
        pattern = self.rows, problem.start, problem.index
        self.matrix = arithmetic.operator(*pattern, problem.value)
        self.sizes = arithmetic.operator(*pattern, np.abs(problem.value))
        self._lower = np.flatnonzero(problem.lower != -np.inf)
        self._upper = np.flatnonzero(problem.upper != np.inf)
        self.column = np.concatenate([self._lower, self._upper])
        self.bound = np.concatenate([problem.lower[self._lower], -problem.upper[self._upper]])
        ones, start = arithmetic.full(len(self.column), 1), np.arange(len(self.column) + 1)
        signs = np.where(start[:-1] < len(self._lower), ones, -ones)
        self.signed = arithmetic.operator(self.columns, start, self.column, signs)
        self.unsigned = arithmetic.operator(self.columns, start, self.column, ones)

    def defects(self, point: Stacked) -> Defects:
        problem = self.problem
        return Defects(
            problem.rhs - self.matrix.times(point.x),
            problem.cost - self.matrix.transposed_times(point.y) - self.signed.times(point.dual),
            self.signed.transposed_times(point.x) - self.bound - point.gap,
        )

    def terms(self, point: Stacked) -> Defects:
        """The sum of the sizes of each defect's terms, which its rounding error is relative to."""
        problem, x = self.problem, np.abs(point.x)
        return Defects(
            self.sizes.times(x) + np.abs(problem.rhs),
            self.sizes.transposed_times(np.abs(point.y)) + np.abs(problem.cost),
            x[self.column] + point.gap,
        )

    def stack(self, parts: Point | Direction) -> Stacked:
        """A copy in the problem's number type."""
        one = self.arithmetic.one
        return Stacked(
            parts.x * one,
            parts.y * one,
            np.concatenate([parts.lower_gap[self._lower], parts.upper_gap[self._upper]]) * one,
            np.concatenate([parts.lower_dual[self._lower], parts.upper_dual[self._upper]]) * one,
        )

    def point(self, stacked: Stacked) -> Point:
        gaps, duals = self._spread(stacked.gap, np.inf), self._spread(stacked.dual, 0)
        return Point(stacked.x, stacked.y, *gaps, *duals)

    def direction(self, stacked: Stacked) -> Direction:
        gaps, duals = self._spread(stacked.gap, 0), self._spread(stacked.dual, 0)
        return Direction(stacked.x, stacked.y, *gaps, *duals)

    def residuals(self, defects: Defects) -> Residuals:
        return Residuals(defects.primal, defects.dual, *self._spread(defects.bound, 0))

    def _spread(self, values: Reals, missing: float) -> tuple[Reals, Reals]:
        """The values of the lower and of the upper bounds, by column."""
        lower = self.arithmetic.full(self.columns, missing)
        upper = lower.copy()
        lower[self._lower] = values[: len(self._lower)]
        upper[self._upper] = values[len(self._lower) :]
        return lower, upper
