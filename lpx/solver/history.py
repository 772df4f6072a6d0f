"""What the driver has learnt about one LP from its attempts so far.

A *series* is a run on the LP itself, followed by its rounds of LP iterative refinement. Reports
hold long exact numbers, so only the last is kept whole.
"""

from dataclasses import dataclass, replace

from lpx.core.vector import Vector
from lpx.solver.attempt import Attempt, Report
from lpx.solver.ipm.state import Point
from lpx.solver.options import Policy
from lpx.solver.refinement.correction import CorrectionLP


@dataclass(frozen=True)
class Round:
    """The summary of one run in a series."""

    # Which conditions of optimality its exact point violates, as a key.
    violated: bytes
    # Whether its violations are far below unit size, and fewer than `Policy.most_repeats` earlier
    # rounds violated the same conditions.
    is_useful: bool


class History:
    """Recoveries read this, and only the driver changes it."""

    def __init__(self, first: Report, policy: Policy) -> None:
        self.policy = policy
        self.engine_cost = first.attempt.engine_cost
        self.runs = self.engine_runs = 0
        self.has_crossed_over = False
        # Whether the LP is auxiliary, or phase 1 has found no proof that it lacks an optimum.
        self.assumes_optimum = first.attempt.assumes_optimum
        self.series: list[Round] = []
        # The x that would guide the simplex method's first basis: that of the latest run which
        # nearly solved its LP, or else the first.
        self.simplex_start: Vector | None = None
        # Where the series' first run can be taken up at a higher precision. If refinement diverges,
        # that run was near the optimum of another LP.
        self.warm_start: Point | None = None
        self.add(first)

    def add(self, report: Report) -> None:
        """Make the report the `last` one, which the next recovery goes on from."""
        self.last, self.runs = report, self.runs + 1
        if not report.attempt.correction.is_shifted:
            self.series = []
            self.warm_start = report.warm_start if report.has_converged else None
        if report.point is None:
            self.warm_start = None
            return
        is_nearly_solved, violated = report.is_nearly_solved, report.point.violated
        repeats = sum(earlier.violated == violated for earlier in self.series)
        is_useful = is_nearly_solved and repeats < self.policy.most_repeats
        self.series.append(Round(violated, is_useful))
        if is_nearly_solved or self.simplex_start is None:
            self.simplex_start = report.point.x

    def restart(self) -> Attempt:
        """An attempt like the last, which begins a new series."""
        lp = self.last.attempt.lp
        return self.next_round(CorrectionLP.whole(lp.form, lp.scaling))

    def next_round(self, correction: CorrectionLP) -> Attempt:
        """An attempt like the last, which goes on with its series."""
        return replace(
            self.last.attempt,
            lp=self.last.attempt.lp.with_next_prime(),
            correction=correction,
            start=None,
            assumes_optimum=self.assumes_optimum,
        )
