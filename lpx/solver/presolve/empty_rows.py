"""A row without entries says 0 = b. It goes with multiplier zero, or proves infeasibility."""

import numpy as np

from lpx.solver.presolve.workspace import Infeasible, Workspace


def remove_empty_rows(work: Workspace) -> None:
    rows = np.flatnonzero((work.row_length == 0) & work.row_kept)
    false = rows[work.rhs.rough[rows] != 0][:1]
    if len(false):
        raise Infeasible(false, 1 / work.rhs.exact[false])
    work.row_kept[rows] = False
