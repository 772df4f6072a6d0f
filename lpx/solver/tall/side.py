"""Solve an LP or its dual, whichever is less work.

The normal equations, a basis and an exact solve all have the order of the rows. The dual has a row
for each column that is no slack, so it is the smaller side of a tall LP.

The augmented system is much the same on both sides, so the factor's work never needs a change of
side. Its accuracy may: normal equations are better, where they are as cheap.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from lpx.core.matrix import SparseMatrix
from lpx.core.model import StandardForm
from lpx.core.solution import Solution
from lpx.solver.linalg.kkt.plan import Planner, planner_of
from lpx.solver.prepared import PreparedLP
from lpx.solver.run import Run
from lpx.solver.tall.notes import noted

if TYPE_CHECKING:
    from lpx.solver.transforms.dual import Dual

# Proves the status of an LP.
Solve = Callable[[PreparedLP], Solution]

# An LP with fewer rows is solved in no time on either side, and its trace should speak of the
# variables that its author wrote.
_FEWEST_ROWS = 100
# Of a row's singleton columns the dual folds one of each of three kinds, and those they dominate.
_FOLDED_PER_ROW = 3
# An LP is tall if it has this many times the rows of its dual, whose bases are then far smaller.
_TALL = 2


def solve_on_smaller_side(lp: PreparedLP, solve: Solve, run: Run) -> Solution:
    """Prove the LP's status by calling `solve` on it or on its dual. Neither has a fixed column."""
    with run.stage("presolve"):
        dual = cheaper_dual(lp.form)
    if dual is None:
        return solve(lp)
    # A scaling of the dual's own would equilibrate the LP's columns before its rows, and would take
    # a far bound, which has become a cost, for the size of the costs.
    with run.stage("path"):
        scaled = replace(lp.transformed(dual), given_scaling=dual.scaling(lp.scaling))
    with noted(run, "solving the dual"):
        solution = solve(scaled)
    with run.stage("presolve"):
        found = dual.postsolve(solution)
    if isinstance(found, Solution):
        return found
    # The dual is infeasible, so the LP is unbounded unless it is infeasible too.
    from lpx.solver.transforms.auxiliary import FeasibilityLP

    with run.auxiliary():
        feasibility = FeasibilityLP(lp.form, lp.scaling)
        x = feasibility.postsolve(solve_on_smaller_side(lp.transformed(feasibility), solve, run))
    return x if isinstance(x, Solution) else Solution("unbounded", x, ray=found)


def cheaper_dual(form: StandardForm) -> Dual | None:
    """The dual, if it is the better side to solve."""
    matrix = form.matrix
    singletons = int(np.count_nonzero(np.diff(matrix.start) == 1))
    dual_rows = matrix.columns - min(singletons, _FOLDED_PER_ROW * matrix.rows)
    if matrix.rows < _FEWEST_ROWS or not 0 < dual_rows <= matrix.rows:
        return None
    primal = _planner(matrix)
    if matrix.rows < _TALL * dual_rows and not primal.is_augmented:
        return None
    from lpx.solver.transforms.dual import Dual

    dual = Dual.of(form)
    if matrix.rows < _TALL * len(dual.kept):
        return dual if primal.gives_way_to(_planner(dual.matrix)) else None
    return None if _planner(dual.matrix).gives_way_to(primal) else dual


def _planner(matrix: SparseMatrix) -> Planner:
    """Its ordering is not lost: the interior point method finds it ready, if it runs here."""
    return planner_of(matrix.rows, matrix.start, matrix.index)
