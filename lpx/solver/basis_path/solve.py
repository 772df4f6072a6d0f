"""Follow the central path in the coordinates of a basis, from a cold start to an exact proof.

Each iteration keeps the basis near maximum weight. Where the affine direction says which columns
vanish, the LLS rule is asked for an end point. If the rows admit that partition, the end point is
made exact. If not, a partial step towards it competes with the affine steps.

Without a rule's end point, the iterate is projected onto the partition's face, after Mehrotra and
Ye. So all strategies try to finish at the same moments, the control among them.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from gmpy2 import mpfr

from lpx.core.arrays import filled
from lpx.core.solution import Solution
from lpx.solver.basis_path.affine import affine_end_point
from lpx.solver.basis_path.finish import Finish, Ray, Refuted
from lpx.solver.basis_path.layered import lls_end_point, partial_step
from lpx.solver.basis_path.pivots import try_pivots
from lpx.solver.basis_path.self_dual import EndPoint, Iterate, Point
from lpx.solver.basis_path.start import starting_point, starting_weights
from lpx.solver.basis_path.tableau import Rows
from lpx.solver.basis_path.view import PARAMETERS, BasisView
from lpx.solver.lls.rules.base import Proposal, Rule
from lpx.solver.prepared import PreparedLP
from lpx.solver.run import Run, Step
from lpx.solver.transforms.nonnegative import Nonnegative

# The name under which raises of the long floats' precision are counted.
PRECISION_RAISE = "higher precision in the tableau"
# While the path bends, scaled entries may grow by this many more bits before the basis changes.
# That spares pivots which would soon be undone, and costs twice the bits in a Newton direction.
_SLACK_BITS = 12.0
# A step that gains this many bits depends on parts of b and c that were negligible before it.
_LONG_BITS = 30
# A shorter step shows that rounding error has spoilt the direction.
_LEAST_LENGTH = 1e-8
# An echelon form is dear to keep, so pivots are tried once the path has bent for so many iterations
# in a row. Each failure doubles that number.
_FIRST_PATIENCE = 12


class _Move(NamedTuple):
    """Where a step leads, its length, and the proposal that it follows if it is an LLS step."""

    point: Point
    length: float
    proposal: Proposal[EndPoint | None] | None = None


def solve_in_basis(lp: PreparedLP, kind: type[Rows], rule: type[Rule], run: Run) -> Solution | None:
    """The proof of any status, or None if rounding error or an unlucky prime has prevented it."""
    try:
        with np.errstate(all="ignore"):
            found = _Path(lp, kind, rule, run).to_end()
            if not isinstance(found, Ray):
                return found
            costless = replace(lp.form, cost=filled(len(lp.form.cost)))
            with run.auxiliary():
                feasibility = PreparedLP(costless, None, lp.scaling, lp.primes_below)
                feasible = _Path(feasibility, kind, rule, run).to_end()
    except Refuted:
        return None
    assert not isinstance(feasible, Ray)
    if feasible is None or feasible.status == "infeasible":
        return feasible
    return Solution("unbounded", feasible.primal, ray=found.direction)


class _Path:
    def __init__(self, lp: PreparedLP, kind: type[Rows], rule: type[Rule], run: Run) -> None:
        self._run, self._rule = run, rule(PARAMETERS)
        # The text that goes on the next step in the trace.
        self._note: str | None = "restart in the coordinates of a basis"
        with run.stage("basis"):
            self._papers_form = Nonnegative.of(lp.form, splits_free=False)
            self._lp = lp.transformed(self._papers_form)
            self._start_weights = starting_weights(lp, self._papers_form)
            form = self._papers_form.form
            self._rows = kind(form, self._start_weights, lp.primes_below, self._note_precision)
        self._finish = Finish(form, self._rows)

    def to_end(self) -> Solution | Ray | None:
        with self._run.stage("finish"):
            found = self._finish.from_dependence()
        if found is not None:
            self._run.finish_with("rounding")
        found = found or self._follow(starting_point(self._rows.coordinates, self._start_weights))
        if isinstance(found, Ray):
            ray = self._papers_form.postsolve(Solution("unbounded", ray=found.direction)).ray
            assert ray is not None
            return Ray(ray)
        return found and self._papers_form.postsolve(found)

    def _follow(self, point: Point) -> Solution | Ray | None:
        bends, patience = 0, _FIRST_PATIENCE
        while True:
            iterate, moves = self._iterate_at(point, _SLACK_BITS), []
            if iterate.epsilon < PARAMETERS.epsilon:
                iterate, bends = self._iterate_at(point, 0, iterate), 0
                view = BasisView(iterate, self._start_weights)
                with self._run.stage("lls"):
                    proposal = self._rule.propose(view)
                if found := self._proof(iterate, view, proposal):
                    return found
                moves = self._partial_moves(iterate, view, proposal)
            elif (bends := bends + 1) >= patience and not self._rows.is_reduced:
                if found := self._short_cut():
                    return found
                bends, patience = 0, 2 * patience
            with self._run.stage("path"):
                moves.append(_Move(*iterate.corrected_step()))
            move = min(moves, key=lambda move: move.point.log2_mu)
            if not (move.length > _LEAST_LENGTH and math.isfinite(move.point.log2_mu)):
                return None
            if move is moves[-1] or not self._has_raised_precision_for(point, move.point):
                self._record(iterate, move.point.log2_gap, move.length, move.proposal)
                point = move.point

    def _partial_moves(
        self, iterate: Iterate, view: BasisView, proposal: Proposal[EndPoint | None] | None
    ) -> list[_Move]:
        """The steps towards the affine end point and the rule's, as far as there are any."""
        self._note = self._note or (proposal.note if proposal else None)
        with self._run.stage("path"):
            affine, own = affine_end_point(iterate, view.in_n), proposal and proposal.direction
            steps = [
                (partial_step(iterate.point, end), by)
                for end, by in ((affine, None), (own, proposal))
                if end and iterate.meets_gap_equation(end)
            ]
        return [_Move(*step, by) for step, by in steps if step]

    def _iterate_at(self, point: Point, slack_bits: float, known: Iterate | None = None) -> Iterate:
        with self._run.stage("basis"):
            before = self._rows.coordinates
            self._rows.rebalance(point.log2_weights, slack_bits)
            while self._rows.keep_accurate(point.log2_weights, point.log2_tau_weight):
                self._rows.rebalance(point.log2_weights, slack_bits)
            coordinates = self._rows.coordinates
        with self._run.stage("path"):
            return known if known and coordinates is before else Iterate(coordinates, point)

    def _has_raised_precision_for(self, point: Point, end: Point) -> bool:
        """Whether a step was long enough to be stopped by an error in b or c, and there was one."""
        with self._run.stage("basis"):
            is_long = end.log2_mu < point.log2_mu - _LONG_BITS
            return is_long and self._rows.keep_accurate(point.log2_weights, math.inf)

    def _proof(
        self, iterate: Iterate, view: BasisView, proposal: Proposal[EndPoint | None] | None
    ) -> Solution | Ray | None:
        """The exact proof on the face of the affine direction's partition, if it holds one."""
        in_n, lp = view.in_n, iterate.lp
        with self._run.stage("finish"):
            if not lp.with_data(*iterate.data_at_end).admits(in_n):
                return None
            own = proposal and proposal.direction
            end = own or lls_end_point(iterate, in_n.astype(np.int64), in_n)
            found = self._finish.from_end_point(iterate, end, in_n)
        if found:
            if self._rows.is_reduced and not self._lp.is_auxiliary:
                self._run.met_imbalance(self._rows.coordinates.log2_imbalance * math.log10(2))
            self._record(iterate, -math.inf, 1.0, proposal if own else None)
            self._run.finish_with("step" if own else "rounding")
        return found

    def _short_cut(self) -> Solution | None:
        with self._run.stage("pivots"):
            found = try_pivots(self._lp, self._rows, lambda: self._run.record(Step("pivot")))
        if found:
            self._run.finish_with("pivots")
        return found

    def _note_precision(self, bits: int) -> None:
        self._run.count_recovery(PRECISION_RAISE)
        self._note = self._note or f"tableau's precision raised to {bits} bits"

    def _record(
        self,
        iterate: Iterate,
        log2_gap: float,
        length: float,
        proposal: Proposal[EndPoint | None] | None,
    ) -> None:
        if (objective := self._lp.objective) is not None:
            value = iterate.objective
            self._run.estimate = objective(value.sign[0] * mpfr(2) ** mpfr(value.log2[0]))
        step = Step("affine", log2_gap * math.log10(2), length, note=self._note)
        if proposal is not None:
            step = replace(step, kind="lls", layers=proposal.sizes, note=step.note or proposal.note)
        self._note, log2_delta = None, self._start_weights - iterate.point.log2_weights
        self._run.record(step, log10_delta=lambda: log2_delta * math.log10(2))
