"""Exact presolve: a smaller standard form, and a postsolve for each kind of proof.

The reductions are classical ones; see Andersen and Andersen, "Presolving in linear programming".
Each finds all that it can do at once in whole-array operations, screening in doubles and confirming
exactly. All tests are invariant under scaling of the rows and columns. Postsolve does not need a
basic solution.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from lpx.core.clock import checkpoint
from lpx.core.model import StandardForm
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.presolve.dominated_columns import remove_dominated_columns
from lpx.solver.presolve.doubleton_equations import remove_doubleton_equations
from lpx.solver.presolve.empty_rows import remove_empty_rows
from lpx.solver.presolve.fixed_columns import remove_fixed_columns
from lpx.solver.presolve.forcing_rows import remove_forcing_rows
from lpx.solver.presolve.implied_free import remove_implied_free_columns
from lpx.solver.presolve.parallel_columns import merge_parallel_columns
from lpx.solver.presolve.parallel_rows import subtract_parallel_rows
from lpx.solver.presolve.singleton_rows import remove_singleton_rows
from lpx.solver.presolve.workspace import Infeasible, Workspace
from lpx.solver.transforms.transform import SAME_OBJECTIVE, ObjectiveMap

# The reductions in their order. Each runs again once the problem has shrunk by the share beside it
# since it last began: the share is larger where the search costs more or seldom succeeds twice.
REDUCTIONS = (
    (remove_singleton_rows, 0.0),
    (remove_forcing_rows, 0.001),
    (remove_doubleton_equations, 0.002),
    (remove_dominated_columns, 0.01),
    (remove_implied_free_columns, 0.01),
    (merge_parallel_columns, 0.15),
    (subtract_parallel_rows, 0.15),
)
# The limit on rounds. Without it, a chain of reductions in which each enables only the next would
# take quadratic time.
MOST_ROUNDS = 20


@dataclass(frozen=True, eq=False)
class Presolved:
    """Presolve as a `Transform`. `form` has no fixed column and no empty row.

    If `solution` is set, it proves the original form infeasible and `form` is of no use.
    """

    form: StandardForm
    objective: ObjectiveMap
    solution: Solution | None
    _work: Workspace

    def postsolve(self, solution: Solution) -> Solution:
        """Turn a proof for `form` into one for the original form.

        If presolve met an improving ray, `form` has no costs and its optimum proves unboundedness.
        """
        if solution.status == "infeasible":
            return Solution("infeasible", dual=self._dual(solution.dual, is_ray=True))
        primal = self._primal(solution.primal)
        if solution.status == "unbounded":
            return Solution("unbounded", primal, ray=self._primal(solution.ray, is_ray=True))
        if self._work.ray is not None:
            return Solution("unbounded", primal, ray=self._work.ray)
        return Solution("optimal", primal, self._dual(solution.dual))

    def _primal(self, x: Vector | None, is_ray: bool = False) -> Vector:
        assert x is not None
        return self._work.postsolve_primal(self._work.column_kept, x, is_ray)

    def _dual(self, y: Vector | None, is_ray: bool = False) -> Vector:
        assert y is not None
        return self._work.postsolve_dual(self._work.row_kept, y, is_ray)


def presolve(form: StandardForm) -> Presolved:
    return apply_reductions(form, _reduce)


def remove_only_fixed_columns(form: StandardForm) -> Presolved:
    """Remove fixed columns and empty rows, and nothing else.

    This runs even with presolve switched off, since a fixed column leaves no interior point.
    """

    def reduce(work: Workspace) -> None:
        remove_fixed_columns(work)
        remove_empty_rows(work)

    return apply_reductions(form, reduce)


def apply_reductions(form: StandardForm, reduce: Callable[[Workspace], None]) -> Presolved:
    work = Workspace(form)
    try:
        reduce(work)
    except Infeasible as proof:
        y = work.postsolve_dual(proof.rows, Vector(proof.multipliers), is_ray=True)
        solution = Solution("infeasible", dual=y)
        return Presolved(form, SAME_OBJECTIVE, solution, work)
    return Presolved(work.remaining_form(), ObjectiveMap(work.offset), None, work)


def _reduce(work: Workspace) -> None:
    remove_fixed_columns(work)
    due_below = [math.inf] * len(REDUCTIONS)
    for _ in range(MOST_ROUNDS):
        for number, (reduction, share) in enumerate(REDUCTIONS):
            if work.size < due_below[number]:
                checkpoint()
                due_below[number] = work.size * (1 - share)
                reduction(work)
        if work.size >= max(due_below):
            break
    remove_dominated_columns(work)
    remove_empty_rows(work)
