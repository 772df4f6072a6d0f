"""One run on the normal equations as two values: what to run, and how it ended."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from lpx.core.vector import Vector
from lpx.solver.engine_cost import EngineCost
from lpx.solver.ipm.state import Point
from lpx.solver.linalg.arithmetic import Arithmetic
from lpx.solver.linalg.kkt.normal_equations import NormalEquations
from lpx.solver.linalg.kkt.solver import KKTSolverFactory
from lpx.solver.lls.rules.base import Rule
from lpx.solver.prepared import PreparedLP
from lpx.solver.refinement.correction import CorrectionLP
from lpx.solver.refinement.face import ExactPoint


@dataclass(frozen=True, eq=False)
class Attempt:
    """The inputs of one interior point run.

    `correction` is the LP that it solves: `lp` scaled, and in a round of LP iterative refinement
    also shifted and magnified.
    """

    lp: PreparedLP
    correction: CorrectionLP
    rule: type[Rule]
    arithmetic: Arithmetic
    # Whether the run goes on through signs of infeasibility or unboundedness.
    assumes_optimum: bool
    # What the basis engine would cost instead. Where that is low, the run gives up soon.
    engine_cost: EngineCost
    kkt_solver: KKTSolverFactory = NormalEquations
    # An iterate of an earlier run on the same correction LP, to go on from.
    start: Point | None = None


class Outcome(Enum):
    """How an interior point run ended."""

    # Its exact point is an optimum.
    OPTIMAL = auto()
    # The iterates converged, but the exact point violates a condition of optimality.
    CONVERGED = auto()
    # The iterates stopped improving, or reached the iteration limit, before they had converged.
    STALLED = auto()
    # The iterates suggest that the LP is infeasible or unbounded. There is no exact point.
    DIVERGED = auto()


@dataclass(frozen=True, eq=False)
class Report:
    """An attempt's outcome, with what a recovery may need of the run."""

    attempt: Attempt
    outcome: Outcome
    # The last iterate that rounding error had not yet moved off the central path.
    warm_start: Point
    point: ExactPoint | None
    # Whether the point is the end of a full LLS step, and not a rounded iterate.
    by_step: bool
    # The iterations taken with three digits right or more.
    late_iterations: int
    # Only if the run diverged: goes on with it, for when the LP proves to have an optimum.
    resume: Callable[[], Report] | None

    def resumed(self) -> Report:
        assert self.resume is not None
        return self.resume()

    @property
    def near_x(self) -> Vector:
        """The LP's x at the warm start."""
        x, numbers = self.warm_start.x, self.attempt.arithmetic.working
        return Vector.of(self.attempt.correction.exact_x(x, np.arange(len(x)), numbers))

    @property
    def has_converged(self) -> bool:
        return self.outcome in (Outcome.OPTIMAL, Outcome.CONVERGED)

    @property
    def is_nearly_solved(self) -> bool:
        """Whether the exact point's violations are far below unit size, in this run's scaling."""
        return self.point is not None and self.attempt.correction.is_nearly_solved_by(self.point)
