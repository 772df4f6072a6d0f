"""Termination tests: how near to optimal an iterate is, and whether the run stalls or diverges."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from lpx.solver.ipm.equations import Equations, Stacked, StackedResiduals
from lpx.solver.linalg.number_types import Real, Reals, infinity_norm

Side = Literal["primal", "dual"]

# The first four are powers of ε, so that they follow the precision.
# Once only rounding error is left, the run ends at this relative duality gap: 1e-20 in doubles.
_LAST_GAP_POWER = 1.28
# Errors below 1e-13 in doubles are mostly rounding.
_NOISY_ERROR_POWER = 0.83
# From 1e-11 on in doubles, a gap that grows again is a breakdown and no sign of a far optimum.
_SETTLED_ERROR_POWER = 0.7
# A ray must put every solution 1e6 times further out than the iterate, in doubles.
_RAY_STRENGTH_POWER = -0.38
# A measure makes progress when it falls below this share of its least value so far.
PROGRESS_SHARE = 0.8
# Iterations without progress. Iterates may travel for long at a constant μ towards a far optimum,
# but once only rounding is left, a step that gains nothing is not followed by better ones.
_PATIENCE = 25
_NOISY_PATIENCE = 2
# Once a small residual stands still and the gap falls this far below it, further iterations would
# only separate the columns by the noise in that residual.
_RUNAWAY = 1e-2
# A step that makes a residual this many times the best error so far has broken down.
_BREAKDOWN = 1e3


@dataclass(frozen=True)
class Progress:
    """How far a point is from optimal, in the units of the scaled problem.

    `gap` is the duality gap, the sum of slack · dual, relative to the objective. Each residual is
    the largest of its kind, each relative to 1 plus the sizes of its own terms.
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

    @property
    def absolute_gap(self) -> Real:
        return self.gap * (1 + abs(self.primal_objective))


@dataclass(frozen=True, eq=False)
class Evaluation:
    """An iterate with its residuals. `x`, `y` and `low_residuals` are copies in low precision."""

    point: Stacked
    x: Reals
    y: Reals
    residuals: StackedResiduals
    low_residuals: StackedResiduals
    term_sizes: StackedResiduals
    progress: Progress


def evaluate(equations: Equations, point: Stacked) -> Evaluation:
    problem, arithmetic = equations.problem, equations.arithmetic
    rounded, residuals = arithmetic.low.rounded, equations.residuals(point)
    if arithmetic.is_mixed:
        point, residuals = equations.absorb_rounding(point, residuals)
    x, y, one = rounded(point.x), rounded(point.y), arithmetic.low.one
    low = StackedResiduals(rounded(residuals.primal), rounded(residuals.dual), residuals.bound)
    terms = equations.term_sizes(x, y, point.slack)
    products = one * (point.slack @ point.dual)
    objective = arithmetic.working.one * (problem.cost @ point.x)
    rows = infinity_norm(low.primal / (terms.primal + one))
    progress = Progress(
        mu=products / max(len(point.slack), 1),
        gap=products / (1 + abs(rounded(objective))),
        primal_residual=one * max(rows, infinity_norm(low.bound / (terms.bound + one))),
        dual_residual=one * infinity_norm(low.dual / (terms.dual + one)),
        primal_objective=objective,
        dual_objective=arithmetic.working.one
        * (problem.rhs @ point.y + equations.bound @ point.dual),
    )
    return Evaluation(point, x, y, residuals, low, terms, progress)


def ray_side(equations: Equations, iterate: Evaluation) -> Side | None:
    """The side that has no solution, if the other side's iterate is nearly a ray that proves it.

    Every feasible x has xᵀ(Aᵀy + E dual) ≥ bᵀy + dᵀdual, and every dual solution has
    yᵀA x + dualᵀEᵀx = cᵀx. An objective far beyond what vectors of the present size could make of
    those sums leaves room only for solutions that are as many times larger.
    """
    point, residuals, at = iterate.point, iterate.residuals, iterate.progress
    problem, strength = equations.problem, equations.arithmetic.epsilon**_RAY_STRENGTH_POWER
    if at.dual_objective > strength:
        reach = 1 + infinity_norm(problem.rhs) + np.abs(point.x)
        if at.dual_objective > strength * (np.abs(problem.cost - residuals.dual) @ reach):
            return "primal"
    if -at.primal_objective > strength:
        floor = 1 + infinity_norm(problem.cost)
        rows = np.abs(problem.rhs - residuals.primal) @ (floor + np.abs(point.y))
        bounds = np.maximum(-equations.by_bound(point.x), 0) @ (floor + point.dual)
        if -at.primal_objective > strength * (rows + bounds):
            return "dual"
    return None


class StallDetector:
    """Tracks the least μ and residuals so far, and for how many iterations none has fallen."""

    def __init__(self, epsilon: Real, first: Progress) -> None:
        self._epsilon, self._last = epsilon, first
        self._noise = epsilon**_NOISY_ERROR_POWER
        self._records = self._measures(first)
        self.least_error = first.error
        self._idle = self._residuals_idle = 0

    def _measures(self, at: Progress) -> list[Real]:
        return [at.mu, max(at.primal_residual, self._noise), max(at.dual_residual, self._noise)]

    def accepts(self, at: Progress) -> bool:
        """Whether a step to there is sound. It is not if anything is NaN."""
        limit = _BREAKDOWN * max(self.least_error, self._noise)
        finite = at.gap + abs(at.primal_objective) + abs(at.dual_objective) < np.inf
        if self.least_error < self._epsilon**_SETTLED_ERROR_POWER and not at.gap < limit:
            return False
        return bool(finite and at.primal_residual < limit and at.dual_residual < limit)

    def add(self, at: Progress) -> None:
        self._idle += 1
        self._residuals_idle += 1
        for kind, value in enumerate(self._measures(at)):
            if value < PROGRESS_SHARE * self._records[kind]:
                self._records[kind], self._idle = value, 0
                if kind and value >= max(at.primal_residual, at.dual_residual):
                    self._residuals_idle = 0
        self._last, self.least_error = at, min(self.least_error, at.error)

    @property
    def only_noise_left(self) -> bool:
        """Whether the error has been down to the level of rounding."""
        return bool(self.least_error <= self._noise)

    @property
    def was_near(self) -> bool:
        """Whether half the digits have been right, which is enough for LP iterative refinement."""
        return bool(self.least_error < self._epsilon**0.5)

    @property
    def stalled(self) -> bool:
        at, last_gap = self._last, self._epsilon**_LAST_GAP_POWER
        if self.only_noise_left:
            return bool(at.gap < last_gap or self._idle >= _NOISY_PATIENCE)
        has_run_away = at.gap < _RUNAWAY * at.error and self._residuals_idle > _NOISY_PATIENCE
        if has_run_away and self.was_near:
            return True
        return bool(self._idle >= _PATIENCE or 0 < at.gap < last_gap * at.error)

    @property
    def stuck_side(self) -> Side | None:
        """The side whose residual has stayed while μ, which it falls in step with, has vanished."""
        at = self._last
        residual = max(at.primal_residual, at.dual_residual)
        if self.was_near or residual < self._epsilon**0.5 or at.gap > self._epsilon**0.5 * residual:
            return None
        if not at.mu and not self._idle:
            return None
        return "primal" if at.primal_residual >= at.dual_residual else "dual"
