"""The way of a model under a path strategy: presolve, walk, zoom, more precision, pivots.

Each stage runs only if the one before left the answer unproven. When a walk diverges or stops
gaining, auxiliary models settle whether there is an optimum at all.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import gmpy2
import numpy as np

from lpx.model import Solution, StandardForm, Vector, filled
from lpx.solver.auxiliary import proof_of_no_optimum
from lpx.solver.exact.finish import ExactPoint
from lpx.solver.exact.zoom import CLIP, Lens
from lpx.solver.linalg.rounding import log2_sizes
from lpx.solver.linalg.working_form import WorkingForm
from lpx.solver.path.arithmetic import DOUBLE_BITS, MIXED_BITS
from lpx.solver.path.state import Point
from lpx.solver.presolve import apply_reductions, presolve
from lpx.solver.presolve.empty_rows import remove_empty_rows
from lpx.solver.presolve.fixed_columns import remove_fixed_columns
from lpx.solver.presolve.workspace import Workspace
from lpx.solver.run import Finisher, Run, Step
from lpx.solver.scaling import find_scaling
from lpx.solver.walk import Ending, Walk

# The working precisions, in bits. Beyond the last, squares of δ would leave the range of a double.
_PRECISIONS = (DOUBLE_BITS, 128, MIXED_BITS)
# A walk has found its face if the violations left are this many bits below its lens's unit.
_GAIN_BITS = 12
# Tiers in b and in c each take a round of their own, so the rounds can number their product.
_MOST_ZOOMS = 100
# Violations that shrink but stay in the same places are rounding errors, which no zoom removes.
_MOST_REPEATS = 3


def solve(form: StandardForm, run: Run) -> Solution:
    return _solve(form, run, has_optimum=False)


def _solve(form: StandardForm, run: Run, has_optimum: bool) -> Solution:
    with run.stage("presolve"):
        reduced = presolve(form) if run.options.presolve else apply_reductions(form, _bare_minimum)
    if reduced.solution is not None:
        return reduced.solution
    if run.phase == 2:
        run.objective_offset = reduced.offset
    if reduced.form.matrix.columns:
        solution = _Search(reduced.form, run, has_optimum).solve()
    else:
        solution = Solution("optimal", Vector(filled(0)), Vector(filled(reduced.form.matrix.rows)))
    with run.stage("presolve"):
        return reduced.restore(solution)


def _bare_minimum(work: Workspace) -> None:
    """A fixed column has no interior, so it goes even without presolve."""
    remove_fixed_columns(work)
    remove_empty_rows(work)


class _Search:
    def __init__(self, form: StandardForm, run: Run, has_optimum: bool) -> None:
        self._form, self._run, self._has_optimum = form, run, has_optimum
        with run.stage("path"):
            self._scaling = find_scaling(form)
        self._prime = 2**61
        self._best: Vector | None = None
        self._has_converged = False
        # Where the next precision takes up the path, by the unit of x.
        self._midway: dict[int, Point | None] = {}

    def solve(self) -> Solution:
        for bits in _PRECISIONS:
            for lens in self._first_lenses():
                with gmpy2.context(precision=bits):
                    solution = self._zoom_from(lens, bits)
                if solution is not None:
                    return solution
        from lpx.solver.exact.pivots import solve_by_pivots

        with self._run.stage("pivots"):
            return solve_by_pivots(self._form, self._run, self._best)

    def _first_lenses(self) -> Iterator[Lens]:
        """The scaling takes far bounds to be idle. If its walk gets nowhere, they come near."""
        form, scaling = self._form, self._scaling
        yield Lens.plain(form, scaling)
        sizes = np.array([log2_sizes(form.lower), log2_sizes(form.upper)])
        sizes += scaling.primal - scaling.column
        farthest = round(sizes[np.isfinite(sizes)].max(initial=0))
        if farthest > math.log2(CLIP) and not self._has_converged:
            yield Lens.plain(form, replace(scaling, primal=scaling.primal - farthest))

    def _zoom_from(self, lens: Lens, bits: int) -> Solution | None:
        run = self._run
        note = f"working precision raised to {bits} bits" if bits > DOUBLE_BITS else None
        if lens.base is not self._scaling:
            note = "restart in the units of the farthest bound"
        rounds = _Rounds()
        for _ in range(_MOST_ZOOMS):
            ending = self._walk(lens, bits, note)
            if isinstance(ending, Solution):
                return ending
            assert ending.point is not None
            if ending.point.is_optimal:
                stage: Finisher = "step" if ending.by_step else "rounding"
                run.finish_with("zoom" if lens.is_shifted else stage)
                return Solution("optimal", ending.point.x, ending.point.y)
            if self._best is None or _has_gained(lens, ending.point):
                self._best = ending.point.x
            with run.stage("finish"):
                closer = rounds.next_lens(lens, ending)
            if closer is None:
                break
            lens, note = closer, None
            run.record(Step("zoom", note=_describe(lens)))
        return None

    def _walk(self, lens: Lens, bits: int, note: str | None) -> Ending | Solution:
        """An ending with a point, or the proof that there is no optimum."""
        start = None if lens.is_shifted else self._midway.pop(lens.base.primal, None)
        walk = Walk(lens, self._working_form(), self._run, bits, note, start)
        ending = walk.to_end(self._has_optimum)
        if not self._has_optimum and not ending.has_converged:
            if (proof := self._doubt()) is not None:
                return proof
            if ending.point is None:
                ending = walk.to_end(has_optimum=True)
        self._has_converged = ending.has_converged
        if ending.has_converged and not lens.is_shifted:
            self._midway[lens.base.primal] = walk.midway
        return ending

    def _working_form(self) -> WorkingForm:
        """Each walk has a prime of its own, in case the last one divided a pivot."""
        with self._run.stage("lls"):
            form = WorkingForm.of(self._form, self._scaling.row, self._scaling.column, self._prime)
        self._prime = form.matrix.prime
        return form

    def _doubt(self) -> Solution | None:
        optimise = partial(_solve, run=self._run, has_optimum=True)
        with self._run.auxiliary(), gmpy2.context(precision=DOUBLE_BITS):
            proof = proof_of_no_optimum(self._form, self._scaling, optimise)
        self._has_optimum = proof is None
        if proof is None:
            self._run.finished_by = "presolve"
        return proof


class _Rounds:
    """Chooses each next lens at one precision, until zooming is of no more use."""

    def __init__(self) -> None:
        self._faults: Counter[bytes] = Counter()
        self._blind = 0

    def next_lens(self, lens: Lens, ending: Ending) -> Lens | None:
        assert ending.point is not None
        self._faults[ending.point.faults] += 1
        repeats = self._faults[ending.point.faults]
        if _has_gained(lens, ending.point) and repeats <= _MOST_REPEATS:
            return lens.on_violation(ending.point, primal_first=repeats > 1)
        self._blind += 1
        if ending.is_cut_short and self._blind <= _MOST_REPEATS:
            at = ending.follower.progress
            return lens.on_residual(ending.follower.point, at.primal_residual, at.dual_residual)
        return None


def _has_gained(lens: Lens, point: ExactPoint) -> bool:
    return max(lens.violations(point)) < -_GAIN_BITS


def _describe(lens: Lens) -> str:
    primal, dual = (round(bits * np.log10(2)) for bits in (lens.primal_bits, lens.dual_bits))
    return f"x magnified by 10^{primal}, y by 10^{dual}"
