"""One run of the interior point method, from its start to an exact point.

Near the optimum each iteration asks the LLS rule for a direction. A full step along it reveals the
optimal partition, and the face of that partition is solved exactly. Failing that, an ordinary
iterate is rounded to its face in the same way. The control, which has no LLS direction, tries the
partition of the affine direction at the same moments.
"""

import math
from dataclasses import replace

import numpy as np
from gmpy2 import mpfr

from lpx.solver.attempt import Attempt, Outcome, Report
from lpx.solver.imbalance.sample import sample_imbalance
from lpx.solver.ipm.follower import Follower
from lpx.solver.ipm.state import Direction
from lpx.solver.linalg.lu.work import WorkLimitError
from lpx.solver.linalg.number_types import DOUBLE_BITS
from lpx.solver.lls.iterate import Iterate
from lpx.solver.lls.rules.affine import Affine
from lpx.solver.lls.rules.base import Proposal, epsilon_of
from lpx.solver.lls.rules.parameters import TUNED
from lpx.solver.lls.view import SparseView
from lpx.solver.refinement.face import DIGITS, READABLE_COLUMNS, ExactPoint, exact_point
from lpx.solver.refinement.partition import Partition
from lpx.solver.run import Run, Step

# Above this error no partition has ever been right, so the LLS rule is not asked.
_NEAR = 1e-3
# A run that has reached a smaller error has converged. After any other there may be no optimum.
_CONVERGED = 2e-8
# A step is full if it leaves so small a share of its length, and of each column's slack or dual.
_FULL = 1e-3
# After a proposal that did not end the run, the next waits for μ to fall by this factor. Each
# failed rounding squares the wait for the next rounding.
_PATIENCE = 30.0
# A proposed step this short shows that the basis is too ill-conditioned for doubles. The rule then
# pauses, for about twice as many iterations as the last time.
_USELESS = 1e-12
# An ordinary iterate is rounded once its error is below this power of the unit roundoff, and the
# sorted δ = √(s/x) jump by so many bits where they cross 1.
_ROUNDING_POWER = 0.6
_ROUNDING_JUMP_BITS = 16.0
# An LP that needs refinement or more precision may amplify any rounding. Its free coordinates keep
# this many digits, per 53 bits of precision.
_ALL_DIGITS = 22
# No run that ends well takes this many iterations, per 53 bits of precision.
_MOST_ITERATIONS = 300
# A run gives way to an engine on a whole tableau after so many steps in a row this short. Runs on
# large sparse LPs often recover from such steps.
_MOST_SHORT_STEPS = 5
_SHORT = 0.05


def run_ipm(attempt: Attempt, run: Run) -> Report:
    if attempt.correction.is_shifted:
        run.record(Step("zoom", note=attempt.correction.description))
    return _IpmRun(attempt, run).to_end(attempt.assumes_optimum)


class _IpmRun:
    def __init__(self, attempt: Attempt, run: Run) -> None:
        self._attempt, self._correction, self._run = attempt, attempt.correction, run
        self._bits = attempt.arithmetic.bits
        self._rule = attempt.rule(TUNED)
        # The text that goes on the next step in the trace.
        self._note = _announcement(attempt)
        # The values of μ below which the rule is asked again, and an iterate is rounded again.
        self._next_proposal = self._next_rounding = math.inf
        self._last_pause = self._pause_left = self._roundings = 0
        self._iterations = self._late_iterations = self._short_steps = 0
        with run.stage("lls"):
            self._modular = attempt.lp.modular_form
        with run.stage("path"):
            problem = self._correction.problem(attempt.arithmetic)
            self._follower = Follower(
                problem,
                attempt.start or self._correction.start(problem),
                attempt.kkt_solver,
                on_remedy=lambda remedy: run.count_recovery(remedy.value),
            )

    def to_end(self, assumes_optimum: bool = True) -> Report:
        """Iterate from where the run stands, until it has an exact point or diverges."""
        follower = self._follower
        with self._attempt.arithmetic.active():
            for _ in range(_MOST_ITERATIONS * self._bits // DOUBLE_BITS):
                if follower.diverging and not assumes_optimum:
                    return self._report(None, Outcome.DIVERGED)
                proposal, partition = self._ask_rule() if self._is_rule_due() else (None, None)
                if partition and (point := self._exact_point(partition)).is_optimal:
                    self._record(1.0, proposal, is_last=True)
                    return self._report(point, Outcome.OPTIMAL, by_step=proposal is not None)
                if self._should_give_way():
                    return self._report(None, Outcome.STALLED)
                if follower.stalled:
                    break
                partition = self._partition_of_iterate() if self._is_ready_to_round() else None
                if partition and partition.is_consistent(self._modular):
                    point = self._exact_point(partition)
                    if point.is_optimal:
                        return self._report(point, Outcome.OPTIMAL)
                self._advance(proposal)
            failure = Outcome.CONVERGED if follower.least_error < _CONVERGED else Outcome.STALLED
            point = self._exact_point(self._partition_of_iterate(), failure is Outcome.CONVERGED)
            return self._report(point, Outcome.OPTIMAL if point.is_optimal else failure)

    def _should_give_way(self) -> bool:
        """Whether doubles are failing on an LP that the basis engine solves cheaply."""
        follower, cost = self._follower, self._attempt.engine_cost
        if not cost.is_low or follower.least_error < _CONVERGED:
            return False
        is_crawling = cost.keeps_tableau and self._short_steps >= _MOST_SHORT_STEPS
        return follower.stalled or is_crawling or self._iterations >= cost.iterations

    def _is_rule_due(self) -> bool:
        """Whether to ask the rule here; if not, a pause counts down. Rules work in doubles only."""
        progress = self._follower.progress
        if self._bits > DOUBLE_BITS or progress.error > _NEAR or progress.mu > self._next_proposal:
            return False
        if self._pause_left:
            self._pause_left -= 1
            return False
        return True

    def _ask_rule(self) -> tuple[Proposal[Direction] | None, Partition | None]:
        """The rule's proposal, and a partition to try, if its face's equations have a solution.

        That is the partition after a full LLS step or, for the control, after the affine direction.
        """
        with self._run.stage("path"):
            affine = self._follower.affine()
        with self._run.stage("lls"):
            view = SparseView(self._modular, self._follower)
            if (proposal := self._propose(view)) is not None:
                direction = proposal.direction if self._is_full(view, proposal.direction) else None
            elif self._rule.asks_to_round(view):
                direction = affine
            else:
                return None, None
            self._next_proposal = view.iterate.mu / _PATIENCE
            partition = direction and Partition.after(self._modular, view.iterate, direction)
            if partition and partition.is_consistent(self._modular):
                return proposal, partition
            return proposal, None

    def _propose(self, view: SparseView) -> Proposal[Direction] | None:
        """The rule's proposal. If its basis costs too much, the control takes the rule's place."""
        try:
            return self._rule.propose(view)
        except WorkLimitError:
            self._rule = Affine(TUNED)
            self._note = "the LLS basis fills in; going on with affine steps and rounding"
            return None

    def _is_full(self, view: SparseView, direction: Direction) -> bool:
        """Whether the step along an LLS direction is full. A very short one pauses the rule."""
        length = min(self._follower.longest_steps(direction))
        if not length > _USELESS:
            self._last_pause = self._pause_left = 2 * self._last_pause + 2
        return bool(length > 1 - _FULL and epsilon_of(*view.residuals(direction)) < _FULL)

    def _is_ready_to_round(self) -> bool:
        """Whether the iterate is accurate enough, and δ splits its columns clearly in two."""
        progress = self._follower.progress
        if progress.error > 2.0 ** (-_ROUNDING_POWER * min(self._bits, 2 * DOUBLE_BITS)):
            return False
        if progress.mu > self._next_rounding:
            return False
        log2_delta = np.log2(self._iterate().delta)
        above, below = log2_delta[log2_delta > 0], log2_delta[log2_delta <= 0]
        return bool(above.min(initial=np.inf) - below.max(initial=-np.inf) > _ROUNDING_JUMP_BITS)

    def _partition_of_iterate(self) -> Partition:
        """The partition that puts each column with δ > 1 on its bound."""
        iterate = self._iterate()
        self._roundings += 1
        self._next_rounding = iterate.mu * _PATIENCE ** -(2.0**self._roundings)
        with self._run.stage("finish"):
            on_bound = (iterate.delta > 1) & ~iterate.is_free
            return Partition.of(self._modular, iterate, on_bound, iterate.point.x, iterate.point.y)

    def _exact_point(self, partition: Partition, is_located: bool = True) -> ExactPoint:
        """The exact point of a face. Without costs, the LP may be presolve's test of a ray."""
        self._run.set_located(is_located and bool(self._correction.form.cost.any()))
        point = self._solve_face(partition)
        self._run.set_located(self._run.is_located and point.is_optimal)
        return point

    def _solve_face(self, partition: Partition) -> ExactPoint:
        correction, numbers = self._correction, self._attempt.arithmetic.working

        def with_digits(digits: int) -> ExactPoint:
            return exact_point(correction.form, partition.face(correction, numbers, digits))

        with self._run.stage("finish"):
            if not self._attempt.lp.is_auxiliary:
                ratio = sample_imbalance(partition.lu, correction.base.column)
                if ratio is not None:
                    self._run.met_imbalance(ratio)
            if self._bits > DOUBLE_BITS or correction.is_shifted:
                return with_digits(_ALL_DIGITS * self._bits // DOUBLE_BITS)
            if len(partition.x) <= READABLE_COLUMNS and (point := with_digits(0)).is_optimal:
                return point
            return with_digits(DIGITS)

    def _advance(self, proposal: Proposal[Direction] | None) -> None:
        """Take a partial LLS step if its 1 − α is under half the affine one's, else a usual one."""
        follower = self._follower
        with self._run.stage("path"):
            if proposal is not None and (length := self._partial_length(proposal.direction)):
                follower.move(proposal.direction, length, length)
                self._record(length, proposal)
            else:
                self._note = (proposal and proposal.note) or self._note
                self._record(follower.step())

    def _partial_length(self, direction: Direction) -> float | None:
        follower = self._follower
        # If the boundary is at the length α, stopping at 1 − 2 (1 − α) keeps the point centred.
        left = max(2 * (1 - min(follower.longest_steps(direction))), _FULL**2)
        return 1 - left if 2 * left < 1 - min(follower.longest_steps(follower.affine())) else None

    def _iterate(self) -> Iterate:
        follower = self._follower
        return Iterate.of(follower.point, follower.residuals, float(follower.progress.mu))

    def _record(
        self, length: float, proposal: Proposal[Direction] | None = None, is_last: bool = False
    ) -> None:
        run, progress, scaling = self._run, self._follower.progress, self._correction.scaling
        log2_unit, objective = -scaling.primal - scaling.dual, self._attempt.lp.objective
        if objective is not None and not self._correction.is_shifted:
            run.estimate = objective(mpfr(progress.primal_objective) * mpfr(2) ** log2_unit)
        step = Step("affine", length=float(length), note=self._note)
        if is_last:
            step = replace(step, log10_gap=-math.inf)
        elif (gap := float(progress.absolute_gap)) > 0:
            step = replace(step, log10_gap=math.log10(gap) + log2_unit * math.log10(2))
        if proposal is not None:
            step = replace(step, kind="lls", layers=proposal.sizes, note=proposal.note or step.note)
        self._note, self._iterations = None, self._iterations + 1
        self._late_iterations += bool(progress.error <= _NEAR)
        self._short_steps = self._short_steps + 1 if length < _SHORT else 0
        run.record(step, log10_delta=lambda: np.log10(self._iterate().delta))

    def _report(self, point: ExactPoint | None, outcome: Outcome, by_step: bool = False) -> Report:
        return Report(
            self._attempt,
            outcome,
            self._follower.warm_start,
            point,
            by_step,
            self._late_iterations,
            resume=self.to_end if outcome is Outcome.DIVERGED else None,
        )


def _announcement(attempt: Attempt) -> str | None:
    """What the trace says of an attempt that begins a series."""
    if attempt.correction.is_shifted or attempt.arithmetic.bits == DOUBLE_BITS:
        return None
    return f"working precision raised to {attempt.arithmetic.bits} bits"
