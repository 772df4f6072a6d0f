"""An infeasible-start primal-dual path follower, driven one step at a time."""

from typing import Literal

import numpy as np

from lpx.solver.path.arithmetic import Real, largest
from lpx.solver.path.corrector import corrected_step, longest_steps
from lpx.solver.path.equations import Equations, Residuals, Stacked
from lpx.solver.path.newton import Newton
from lpx.solver.path.start import starting_point
from lpx.solver.path.state import Direction, Point, Problem


class Follower:
    @np.errstate(all="ignore")
    def __init__(self, problem: Problem, start: Point | None = None) -> None:
        self.problem = problem
        self.stalled = False
        self.diverging: Literal["primal", "dual"] | None = None
        self._equations = equations = Equations(problem)
        self._solver = equations.arithmetic.solver(
            equations.rows, problem.start, problem.index, problem.value
        )
        self._history = []
        self._settle(
            starting_point(equations, self._solver) if start is None else equations.stack(start)
        )

    @property
    def point(self) -> Point:
        return self._equations.point(self._point)

    @property
    def residuals(self) -> Residuals:
        return self._equations.residuals(self._defects)

    @np.errstate(all="ignore")
    def affine(self) -> Direction:
        return self._equations.direction(self._predict()[1])

    @np.errstate(all="ignore")
    def step(self) -> float:
        newton, affine = self._predict()
        direction, primal, dual = corrected_step(newton, self._point, affine)
        self.last = newton, primal, dual
        return (
            float(min(primal, dual))
            if self._settle(self._point.moved(direction, primal, dual))
            else 0.0
        )

    @np.errstate(all="ignore")
    def longest_steps(self, direction: Direction) -> tuple[Real, Real]:
        return longest_steps(self._point, self._equations.stack(direction))

    @np.errstate(all="ignore")
    def move(self, direction: Direction, primal_length: Real, dual_length: Real) -> None:
        self._settle(
            self._point.moved(self._equations.stack(direction), primal_length, dual_length)
        )

    def _predict(self) -> tuple[Newton, Stacked]:
        if self._prediction is None:
            point = self._point
            newton = Newton(
                self._equations, self._solver, point, self._defects, self.progress.mu or 1e-6
            )
            self._prediction = newton, newton.direction(-point.gap * point.dual, 1)
        return self._prediction

    def _settle(self, point: Stacked) -> bool:
        defects = self._equations.defects(point)
        progress = self._equations.progress(point, defects)
        total = progress.gap + progress.primal_residual + progress.dual_residual
        if self._history and not (
            total < np.inf
            and max(progress.primal_residual, progress.dual_residual)
            < 1e3 * max(min(e for _, e in self._history), 1e-15)
            and point.gap.min(initial=1) > 0
            and point.dual.min(initial=1) > 0
        ):
            self.stalled = True
            return False
        self._point, self._defects, self.progress = point, defects, progress
        self._prediction: tuple[Newton, Stacked] | None = None
        self._history.append((progress.mu, progress.error))
        h = np.array(self._history)
        if progress.gap < 1e-20 or (
            len(h) > 20 and (h[-15:].min(axis=0) > 0.5 * h[:-15].min(axis=0)).all()
        ):
            self.stalled = True
        cost, rhs = self.problem.cost, self.problem.rhs
        self.evidence = (
            progress.dual_objective / (np.abs(cost - defects.dual) @ (1 + np.abs(point.x)) + 1),
            -progress.primal_objective
            / (
                np.abs(rhs - defects.primal) @ (1 + np.abs(point.y))
                + 1
                + np.abs(self._equations.bound + defects.bound) @ (point.dual)
            ),
        )
        if self.evidence[0] > 1e3:
            self.diverging = "primal"
        elif self.evidence[1] > 1e3:
            self.diverging = "dual"
        return True
