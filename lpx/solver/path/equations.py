"""The equations of the central path, with all finite bounds stacked into one list.

Let E have a column eⱼ for each lower bound and −eⱼ for each upper one, and let d hold the lower
bounds and the negated upper ones. The path is then

    A x = b,   Eᵀx − gap = d,   Aᵀy + E dual = c,   gap · dual = μ.

Free, one-sided and boxed columns need no cases of their own, and no array holds an infinity.
"""

from dataclasses import dataclass

import numpy as np

from lpx.solver.path.arithmetic import Real, arithmetic_of, largest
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
    """b − A x, then c − Aᵀy − E dual, then Eᵀx − d − gap."""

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


@dataclass(frozen=True)
class Progress:
    """How far a point is from optimal, in the units of the scaled problem.

    `gap` is the sum of gap · dual over all bounds, relative to the objective. Each residual is the
    largest one, relative to the largest term that went into any of them.
    """

    mu: Real
    gap: Real
    primal_residual: Real
    dual_residual: Real
    primal_objective: Real
    dual_objective: Real

    @property
    def error(self) -> Real:
        return max(self.gap, self.primal_residual, self.dual_residual)


class Equations:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.arithmetic = arithmetic = arithmetic_of(problem)
        self.rows, self.columns = len(problem.rhs), len(problem.cost)
        self.matrix = arithmetic.operator(self.rows, problem.start, problem.index, problem.value)
        self.sizes = arithmetic.operator(
            self.rows, problem.start, problem.index, np.abs(problem.value)
        )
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

    def progress(self, point: Stacked, defects: Defects) -> Progress:
        problem, one = self.problem, self.arithmetic.one
        products = one * (point.gap @ point.dual)
        primal = one * (problem.cost @ point.x)
        dual = one * (problem.rhs @ point.y + self.bound @ point.dual)
        primal_size = one + max(largest(problem.rhs), largest(point.x))
        dual_size = one + largest(problem.cost)
        return Progress(
            mu=products / max(len(point.gap), 1),
            gap=products / (1 + abs(primal)),
            primal_residual=max(
                largest(defects.primal) / primal_size,
                largest(defects.bound / (primal_size + np.abs(self.bound))),
            ),
            dual_residual=largest(defects.dual) / dual_size,
            primal_objective=primal,
            dual_objective=dual,
        )

    def stack(self, parts: Point | Direction) -> Stacked:
        return Stacked(
            np.array(parts.x),
            np.array(parts.y),
            np.concatenate([parts.lower_gap[self._lower], parts.upper_gap[self._upper]]),
            np.concatenate([parts.lower_dual[self._lower], parts.upper_dual[self._upper]]),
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
