"""Solve an LP or its dual, whichever is less work.

The normal equations, a basis and an exact solve all have the order of the rows. The dual has a row
for each column that is no slack, so it is the smaller side of a tall LP.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from lpx.core.matrix import SparseMatrix
from lpx.core.model import StandardForm
from lpx.core.solution import Solution
from lpx.solver.linalg.kkt.ordering import ORDERING_WORK_PER_EDGE
from lpx.solver.linalg.kkt.structure import Estimate, factor_work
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
# An LP is tall if it has this many times the rows of its dual. Its dual then wins at equal work,
# since its bases are smaller and its factor needs no border of dense columns, which costs accuracy.
_TALL = 2
# The side that the shape favours gives way if the other cuts the multiplications by this factor,
_SMALLEST_SPEEDUP = 2
# and by this many for each entry of A, which is about what the rest of an iteration costs.
_SMALLEST_SAVING_PER_ENTRY = 500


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
    primal = _Side(matrix)
    if matrix.rows < _TALL * dual_rows and primal.is_cheap:
        return None
    from lpx.solver.transforms.dual import Dual

    dual = Dual.of(form)
    if matrix.rows < _TALL * len(dual.kept):
        return dual if primal.gives_way_to(_Side(dual.matrix)) else None
    return None if _Side(dual.matrix).gives_way_to(primal) else dual


@dataclass(frozen=True, eq=False)
class _Side:
    """The multiplications of an iteration on a matrix, counted only as closely as is needed."""

    matrix: SparseMatrix

    @cached_property
    def estimate(self) -> Estimate:
        return Estimate.of(self.matrix.rows, np.diff(self.matrix.start))

    @property
    def work(self) -> float:
        """This takes an ordering, which the interior point method finds ready if it runs here."""
        matrix = self.matrix
        return self.estimate.assembly + factor_work(matrix.rows, matrix.start, matrix.index)

    @property
    def is_cheap(self) -> bool:
        return not self._exceeds(_SMALLEST_SAVING_PER_ENTRY * self.matrix.nonzeros)

    def gives_way_to(self, other: _Side) -> bool:
        """Whether the other side is far less work. It is ordered only if that could be won back."""
        ordering = ORDERING_WORK_PER_EDGE * other.estimate.edges
        return (
            not self.is_cheap
            and self._exceeds(max(_SMALLEST_SPEEDUP * other.estimate.least, ordering))
            and self._exceeds(_SMALLEST_SPEEDUP * other.work)
        )

    def _exceeds(self, work: float) -> bool:
        return self.estimate.least > work or (self.estimate.most > work and self.work > work)
