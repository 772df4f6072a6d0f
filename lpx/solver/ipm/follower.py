"""An infeasible-start primal-dual path follower, driven one step at a time."""

from collections.abc import Callable
from enum import Enum

import numpy as np

from lpx.core.clock import checkpoint
from lpx.solver.ipm.corrector import corrected_step, longest_steps
from lpx.solver.ipm.equations import Equations, Residuals, Stacked
from lpx.solver.ipm.newton import Newton
from lpx.solver.ipm.problem import Problem
from lpx.solver.ipm.progress import (
    PROGRESS_SHARE,
    Progress,
    Side,
    StallDetector,
    evaluate,
    ray_side,
)
from lpx.solver.ipm.start import starting_point
from lpx.solver.ipm.state import Direction, Point
from lpx.solver.linalg.kkt.normal_equations import NormalEquations
from lpx.solver.linalg.kkt.solver import KKTSolverFactory
from lpx.solver.linalg.number_types import Real, infinity_norm

# A direction is accurate enough if its residual in A dx = g would be progress on the present primal
# residual, or is below this share of the duality gap, or this power of ε.
_HARMLESS_GAP_SHARE = 1e-4
_HARMLESS_POWER = 0.8
# Down to this power of ε in the gap, 1e-11 in doubles, rounding has not bent the path.
_CLEAN_GAP_POWER = 0.7
# Proximal regularisation leaves x room to move this many times further than in its last step.
_PROXIMAL_ROOM = 10


class Remedy(Enum):
    """What the follower does about a Newton direction that is too inaccurate."""

    REGULARISE = "proximal regularisation"
    RAISE_PRECISION = "higher precision in the KKT factor"


class Follower:
    """Follows the central path of a problem, in the problem's arithmetic.

    Nothing here raises or warns on overflow or NaN. A step that breaks down is not taken, and
    `stalled` is set, as it is when no more progress is to be expected. `diverging` names the side
    that seems to have no solution: "primal" for an infeasible problem, "dual" for one that is
    unbounded if it is feasible. That is evidence and no proof, and stepping on is allowed.
    """

    def __init__(
        self,
        problem: Problem,
        start: Point | None = None,
        kkt_solver: KKTSolverFactory = NormalEquations,
        on_remedy: Callable[[Remedy], None] = lambda remedy: None,
    ) -> None:
        self.stalled = False
        self.diverging: Side | None = None
        self._arithmetic, self._on_remedy = problem.arithmetic, on_remedy
        with self._arithmetic.active():
            self._equations = equations = Equations(problem)
            self._solver = solver = kkt_solver(problem.matrix, problem.arithmetic)
            point = starting_point(equations, solver) if start is None else equations.stack(start)
            self._iterate = evaluate(equations, point)
            self._detector = StallDetector(self._arithmetic.epsilon, self.progress)
        self._is_regularised, self._last_move = False, 1.0
        self._last_clean = self._iterate
        self._prediction: tuple[Newton, Stacked] | None = None

    @property
    def point(self) -> Point:
        return self._equations.unstack_point(self._iterate.point)

    @property
    def progress(self) -> Progress:
        return self._iterate.progress

    @property
    def residuals(self) -> Residuals:
        return self._equations.unstack_residuals(self._iterate.low_residuals)

    @property
    def least_error(self) -> Real:
        """The error of the best iterate so far. A factor that has lost its digits may leave it."""
        return self._detector.least_error

    @property
    def warm_start(self) -> Point:
        """The last iterate before the gap came near rounding error.

        It lies on the central path of the problem in any higher precision too.
        """
        return self._equations.unstack_point(self._last_clean.point)

    def affine(self) -> Direction:
        """The direction whose full step would remove all residuals and, to first order, the gap."""
        with self._arithmetic.active():
            return self._equations.unstack_direction(self._predict()[1])

    def step(self) -> float:
        """One iteration. Returns the shorter of its two step lengths, or 0 if it broke down."""
        with self._arithmetic.active():
            at = self.progress
            lead = self._arithmetic.low.rounded(at.dual_objective - at.primal_objective)
            while True:
                newton, affine = self._predict()
                direction, primal, dual = corrected_step(self._equations, newton, affine, lead)
                if self._is_inaccurate(newton) and self._improve():
                    continue
                if self._accept(self._iterate.point.moved(direction, primal, dual)):
                    return float(min(primal, dual))
                if not self._improve():
                    self.stalled = True
                    return 0.0

    def step_until(self, tolerance: Real, assumes_optimum: bool = True) -> int:
        """Iterate until the error is within the tolerance, or a stall. Returns the iterations.

        Signs of divergence end the loop too, unless an optimum is assumed.
        """
        iterations = 0
        while not (self.stalled or self.progress.error <= tolerance):
            if self.diverging and not assumes_optimum:
                break
            checkpoint()
            self.step()
            iterations += 1
        return iterations

    def longest_steps(self, direction: Direction) -> tuple[Real, Real]:
        """The primal and dual lengths, at most 1, at which a slack or a dual reaches zero."""
        with self._arithmetic.active():
            return longest_steps(self._iterate.point, self._equations.stack(direction))

    def move(self, direction: Direction, primal_length: Real, dual_length: Real) -> None:
        """Go to another interior point. If it is none, or far less feasible, stall instead."""
        with self._arithmetic.active():
            change = self._equations.stack(direction)
            if not self._accept(self._iterate.point.moved(change, primal_length, dual_length)):
                self.stalled = True

    def _predict(self) -> tuple[Newton, Stacked]:
        """The factorised Newton system at the iterate, and its affine direction."""
        while self._prediction is None:
            point, weight = self._iterate.point, self._primal_regularisation
            newton = Newton(self._equations, self._solver, self._iterate, weight)
            self._prediction = newton, newton.trial_direction(-point.slack * point.dual, 1)
            if self._is_inaccurate(newton):
                self._improve()
        return self._prediction

    def _is_inaccurate(self, newton: Newton) -> bool:
        """Whether the latest direction's residual is too large to bring the error down."""
        at, noise = self.progress, self._arithmetic.epsilon**_HARMLESS_POWER
        lower = PROGRESS_SHARE * at.primal_residual
        harmless = max(lower, _HARMLESS_GAP_SHARE * min(at.gap, 1), noise)
        return not newton.residual <= harmless

    @property
    def _primal_regularisation(self) -> Real:
        """The weight ρ of the proximal term, which keeps Hⱼ ≥ ρ μ/xⱼ²; 0 while it is switched off.

        The term adds H Δx to the dual residual. With ρ = 1/(10 · the last relative step), a step of
        that size adds at most a tenth of μ/xⱼ.
        """
        return 1 / (_PROXIMAL_ROOM * self._last_move) if self._is_regularised else 0

    def _remedy(self) -> Remedy | None:
        """The next remedy, unless all that is left of the error is rounding.

        A small factor has its precision raised at once. A large one is first regularised, which
        narrows the range of H at no cost, and is not raised where LP iterative refinement can take
        over.
        """
        if self._detector.only_noise_left:
            return None
        if self._solver.is_cheap_to_raise:
            return Remedy.RAISE_PRECISION
        if not self._is_regularised:
            return Remedy.REGULARISE
        return None if self._detector.was_near else Remedy.RAISE_PRECISION

    def _improve(self) -> bool:
        """Apply a remedy, so that the next prediction is more accurate. False if none is left.

        Raising the factor's precision switches proximal regularisation off again.
        """
        remedy = self._remedy()
        if remedy is None or (
            remedy is Remedy.RAISE_PRECISION and not self._solver.raise_precision()
        ):
            return False
        self._is_regularised, self._prediction = remedy is Remedy.REGULARISE, None
        self._on_remedy(remedy)
        return True

    def _accept(self, point: Stacked) -> bool:
        """Make the point the iterate, unless it is not interior or the step has broken down."""
        iterate, detector = evaluate(self._equations, point), self._detector
        is_interior = point.slack.min(initial=1) > 0 and point.dual.min(initial=1) > 0
        if not (is_interior and detector.accepts(iterate.progress)):
            return False
        moved = (iterate.x - self._iterate.x) / (np.abs(iterate.x) + 1)
        self._last_move = max(infinity_norm(moved), self._arithmetic.epsilon)
        is_clean = iterate.progress.gap > self._arithmetic.epsilon**_CLEAN_GAP_POWER
        if is_clean and self._last_clean is self._iterate:
            self._last_clean = iterate
        self._iterate, self._prediction = iterate, None
        detector.add(iterate.progress)
        self.stalled = detector.stalled
        self.diverging = ray_side(self._equations, iterate) or detector.stuck_side
        return True
