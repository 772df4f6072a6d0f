"""Parallel (duplicate) rows: row r is λ times row i, apart from at most one slack in each.

Subtracting λ times row i leaves only those slacks in row r. It is then empty, a singleton row or a
doubleton equation, which other reductions remove. Here any column singleton counts as a slack.
"""

from dataclasses import dataclass

import numpy as np

from lpx.solver.presolve.arrays import Entries, run_starts, where
from lpx.solver.presolve.parallel import exact_multiples, parallel_candidates
from lpx.solver.presolve.postsolve import Point, PostsolveStep
from lpx.solver.presolve.row_operations import subtract_rows
from lpx.solver.presolve.workspace import Workspace


@dataclass(frozen=True, eq=False)
class _SubtractedRows(PostsolveStep):
    """Postsolve for row operations: each entry (r, i, λ) of `multiples` takes λ yᵣ from yᵢ."""

    multiples: Entries

    def postsolve_dual(self, y: Point) -> None:
        multiples = self.multiples
        y.add(multiples.column, -multiples.exact, y[multiples.row])


def subtract_parallel_rows(work: Workspace) -> None:
    entries = work.entries
    is_slack = (work.column_length == 1)[entries.column]
    slacks = np.bincount(entries.row[is_slack], minlength=work.rows)
    shared = entries[~is_slack & (slacks <= 1)[entries.row]].transposed
    rows, group = parallel_candidates(shared, (work.columns, work.rows))
    if not len(rows):
        return
    # A row without a slack is the best one to subtract, since it brings none into the others.
    order = np.lexsort((rows, slacks[rows], group))
    rows, is_original = rows[order], run_starts(group[order])
    originals = rows[is_original][np.cumsum(is_original) - 1][~is_original]
    copies = rows[~is_original]
    parallel, factors = exact_multiples(shared, work.rows, originals, copies)
    multiples = Entries.of(copies[parallel], originals[parallel], factors)
    work.postsolve_stack.append(_SubtractedRows(multiples))
    original_slacks = entries[is_slack & work.in_rows(multiples.column)]
    work.take_out(where(work.in_rows(multiples.row) & ~is_slack))
    subtract_rows(work, multiples, original_slacks)
