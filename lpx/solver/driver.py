"""The driver of the path-following strategies: presolve, an interior point run, then recoveries.

While the answer is unproven, the first entry of `recovery.RECOVERIES` that applies says what to do
next. The last entry is the exact simplex method, so every LP ends with a proof. Of a tall LP
all this sees the dual, and of a very tall one a subset of the rows at a time: see `tall/`.

Most solves end with their first run, so what only recoveries need is imported when they need it.
"""

from contextlib import suppress
from dataclasses import dataclass, replace

from lpx.core.arrays import filled
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.attempt import Attempt, Outcome, Report
from lpx.solver.engine_cost import EngineCost
from lpx.solver.ipm_run import run_ipm
from lpx.solver.linalg.arithmetic import Arithmetic
from lpx.solver.lls.rules.base import Rule
from lpx.solver.options import Options
from lpx.solver.prepared import PreparedLP
from lpx.solver.presolve.presolve import presolve, remove_only_fixed_columns
from lpx.solver.refinement.correction import CorrectionLP
from lpx.solver.run import Finisher, Run
from lpx.solver.tall.row_generation import solve_by_row_generation
from lpx.solver.tall.side import solve_on_smaller_side


def solve(rule: type[Rule], lp: PreparedLP, options: Options, run: Run) -> Solution:
    return _Driver(rule, options, run).solve(lp)


class _TooDear(Exception):
    """An auxiliary LP needs the basis engine, which would settle the LP itself for no more."""


@dataclass(frozen=True)
class _Driver:
    rule: type[Rule]
    options: Options
    run: Run
    is_in_phase_1: bool = False

    def solve(self, lp: PreparedLP) -> Solution:
        return solve_by_row_generation(lp, self._solve_all_rows, self.run)

    def _solve_all_rows(self, lp: PreparedLP) -> Solution:
        with self.run.stage("presolve"):
            presolved = (presolve if self.options.presolve else remove_only_fixed_columns)(lp.form)
        if presolved.solution is not None:
            return presolved.solution
        solution = solve_on_smaller_side(lp.transformed(presolved), self._solve_presolved, self.run)
        with self.run.stage("presolve"):
            return presolved.postsolve(solution)

    def _solve_presolved(self, lp: PreparedLP) -> Solution:
        if not lp.form.matrix.columns:
            return Solution("optimal", Vector(filled(0)), Vector(filled(lp.form.matrix.rows)))
        if not self.options.policy.precisions:
            return self._simplex(lp, near=None)
        report = run_ipm(self._first_attempt(lp), self.run)
        if report.outcome is Outcome.OPTIMAL:
            return self._optimum(report)
        return self._recover(lp, report)

    def _first_attempt(self, lp: PreparedLP) -> Attempt:
        with self.run.stage("path"):
            whole = CorrectionLP.whole(lp.form, lp.scaling)
            engine_cost = EngineCost.of(lp.form.matrix, self.options.policy)
        arithmetic = Arithmetic.with_precision(self.options.policy.precisions[0])
        return Attempt(lp, whole, self.rule, arithmetic, lp.is_auxiliary, engine_cost)

    def _recover(self, lp: PreparedLP, first: Report) -> Solution:
        """The main loop: follow the first recovery that applies, until there is a proof."""
        from lpx.solver.history import History
        from lpx.solver.recovery import Crossover, Task, first_that_applies

        history = History(first, self.options.policy)
        while True:
            with self.run.stage("recovery"):
                name, todo = first_that_applies(history)
            if self.is_in_phase_1 and todo in (Task.BASIS_ENGINE, Task.SIMPLEX):
                raise _TooDear
            self.run.count_recovery(name)
            if todo is Task.SIMPLEX:
                return self._simplex(lp, near=history.simplex_start)
            if isinstance(todo, Solution):
                self.run.finish_with("rounding")
                return todo
            if isinstance(todo, Crossover):
                proof = self._cross_over(lp, todo.near, todo.most_pivots)
                history.has_crossed_over = True
            elif todo is Task.BASIS_ENGINE:
                proof = self._basis_engine(
                    lp, history.engine_cost.keeps_tableau, history.engine_runs
                )
                history.engine_runs += 1
            elif todo is Task.PHASE_1:
                proof, history.assumes_optimum = self._phase_1(lp), True
            else:
                report = history.last.resumed() if todo is Task.RESUME else run_ipm(todo, self.run)
                proof = self._optimum(report) if report.outcome is Outcome.OPTIMAL else None
                history.add(report)
            if proof is not None:
                return proof

    def _optimum(self, report: Report) -> Solution:
        assert report.point is not None
        stage: Finisher = "step" if report.by_step else "rounding"
        self.run.finish_with("zoom" if report.attempt.correction.is_shifted else stage)
        return Solution("optimal", report.point.x, report.point.y)

    def _phase_1(self, lp: PreparedLP) -> Solution | None:
        """The proof that the LP is infeasible or unbounded, if the normal equations find one.

        The recursion is one level deep, since an auxiliary LP is known to have an optimum.
        """
        from lpx.solver.transforms.auxiliary import FeasibilityLP, RayLP

        solve = replace(self, is_in_phase_1=True).solve
        with self.run.auxiliary(), suppress(_TooDear):
            feasibility = FeasibilityLP(lp.form, lp.scaling)
            x = feasibility.postsolve(solve(lp.transformed(feasibility)))
            if isinstance(x, Solution):
                return x
            ray = RayLP(lp.form, lp.scaling, x)
            y = ray.postsolve(solve(lp.transformed(ray)))
            if isinstance(y, Solution):
                return y
        self.run.forget_finish()
        return None

    def _basis_engine(self, lp: PreparedLP, keeps_tableau: bool, earlier: int) -> Solution | None:
        """A run of the basis engine, after so many `earlier` ones."""
        from lpx.solver.basis_path.solve import solve_in_basis
        from lpx.solver.basis_path.tableau import Echelon, Tableau

        kind = Tableau if keeps_tableau or earlier else Echelon
        return solve_in_basis(lp.with_distant_primes(earlier + 1), kind, self.rule, self.run)

    def _cross_over(self, lp: PreparedLP, near: Vector, most_pivots: int) -> Solution | None:
        from lpx.solver.simplex.simplex import try_simplex

        return try_simplex(lp, self.run, near, most_pivots)

    def _simplex(self, lp: PreparedLP, near: Vector | None) -> Solution:
        from lpx.solver.simplex.simplex import solve_by_simplex

        return solve_by_simplex(lp, self.run, near)
