"""Row generation: solve an LP with far more rows than columns on a growing subset of its rows.

An optimum of d columns is fixed by d rows. That of a sample of r rows out of m violates about d·m/r
of the others, and those include a row that the true optimum needs (Clarkson, "Las Vegas algorithms
for linear and integer programming when the dimension is small"). Each round adds the violated rows,
and fills its quota with the tightest others, until the subset's proof holds for all rows.

No round starts from the last one's solution, so the quotas aim at few rounds. They grow
geometrically: at worst, all rounds together cost a few solves of the whole LP.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from lpx.core.arrays import Indices, Mask
from lpx.core.clock import checkpoint
from lpx.core.solution import Solution
from lpx.solver.prepared import PreparedLP
from lpx.solver.run import Run
from lpx.solver.tall.notes import noted
from lpx.solver.tall.side import Solve

if TYPE_CHECKING:
    from lpx.solver.tall.margins import Margins

# The first subset has this many times √(d·m) rows, which balances it against the rows it misses.
_SAMPLE = 1.0
# A round adds this share of the rows that it has, and as many again if more are violated.
_GROWTH = 0.5
# Some four rounds are usual, each of which has a fixed cost as well. They are worth it if the LP
# has this many times the rows of the first subset,
_SMALLEST_RATIO = 12
# and at least this many.
_FEWEST_ROWS = 2000


def solve_by_row_generation(lp: PreparedLP, solve: Solve, run: Run) -> Solution:
    """Prove the LP's status by calling `solve` on subsets of its rows, or on all if they are few.

    An auxiliary LP is solved whole, since a subset of it need not have an optimum.
    """
    matrix = lp.form.matrix
    columns = np.count_nonzero(np.diff(matrix.start) > 1)
    sample = math.ceil(_SAMPLE * math.sqrt(columns * matrix.rows))
    if lp.is_auxiliary or not columns or matrix.rows < max(_FEWEST_ROWS, _SMALLEST_RATIO * sample):
        return solve(lp)
    return generate_rows(lp, sample, solve, run)


def generate_rows(lp: PreparedLP, sample: int, solve: Solve, run: Run) -> Solution:
    """Row generation from a first subset with about `sample` of the inequalities."""
    from lpx.solver.tall.margins import MarginFilter
    from lpx.solver.transforms.row_subset import Inequalities, RowSubset

    rows = lp.form.matrix.rows
    with run.stage("presolve"):
        inequalities = Inequalities.of(lp.form)
    if _SMALLEST_RATIO * (rows - len(inequalities)) > rows:
        return solve(lp)
    with run.stage("presolve"):
        search = MarginFilter(inequalities)
        chosen = np.zeros(len(inequalities), dtype=bool)
        chosen[_evenly(np.arange(len(chosen)), sample)] = True
        chosen[search.extreme_rows()] = True
    while True:
        checkpoint()
        with run.stage("presolve"):
            subset = RowSubset(inequalities, chosen)
            relaxation = lp.transformed(subset)
        with noted(run, f"solving {relaxation.form.matrix.rows} of {rows} rows"), run.relaxation():
            solution = solve(relaxation)
        with run.stage("presolve"):
            margins = search.margins(subset.without_slacks(solution), ~chosen)
            if not margins.is_violated.any():
                return subset.postsolve(solution)
            chosen = _grown(chosen, margins)
        run.forget_finish()


def _grown(chosen: Mask, margins: Margins) -> Mask:
    """The subset with the tightest other rows.

    The worst violations lie side by side, as on a fine grid. So if the violated rows exceed the
    quota, a second one is spread over them all.
    """
    quota, grown = math.ceil(_GROWTH * np.count_nonzero(chosen)), chosen.copy()
    others = np.flatnonzero(~chosen)
    ranked = others[np.lexsort((margins.size[others], ~margins.is_violated[others]))]
    grown[ranked[:quota]] = True
    grown[_evenly(np.flatnonzero(margins.is_violated & ~grown), quota)] = True
    return grown


def _evenly(rows: Indices, count: int) -> Indices:
    """So many of the rows, spread by the golden ratio, which no period in their order matches."""
    return rows[np.argsort(np.arange(len(rows)) * (5**0.5 - 1) / 2 % 1)[:count]]
