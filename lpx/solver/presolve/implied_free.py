"""Implied free columns: a column whose bounds follow from its rows is substituted, as if free.

Where the column is a slack, this removes a redundant inequality.
"""

from operator import add

import numpy as np

from lpx.core.arrays import Indices, Mask
from lpx.solver.presolve.activity import (
    MAXIMAL,
    MINIMAL,
    approx_activity_bounds,
    at_upper,
    exact_activity,
)
from lpx.solver.presolve.arrays import Entries, mask_of, pairwise, products, where
from lpx.solver.presolve.substitution import independent_pivots, substitute
from lpx.solver.presolve.workspace import Workspace


def remove_implied_free_columns(work: Workspace) -> None:
    entries = work.entries
    implies, implying = approx_activity_bounds(work).implied_bounds()
    # Dividing by what a cancellation has left would give an LP that no scaling mends.
    is_candidate = (implying[:, 0] >= 0) & (implying[:, 1] >= 0) & ~work.has_cancellation
    at = _by_sparsity(work, where(is_candidate[entries.column]))
    if not len(at):
        return
    columns = entries.column[at]
    # For each bound, prefer the pivot's own row as the one that implies it: that reserves no
    # further row, and so blocks the fewest other pivots.
    sources = np.where(implies[at], at[:, None], implying[columns])
    chosen = independent_pivots(work, columns, entries.row[np.column_stack([at, sources])])
    holds = _confirm(work, entries[sources[chosen, 0]], upper=False)
    holds &= _confirm(work, entries[sources[chosen, 1]], upper=True)
    substitute(work, entries[at[chosen[holds]]])


def _by_sparsity(work: Workspace, at: Indices) -> Indices:
    """The entries among these that are sparse enough as pivots, by rising Markowitz count."""
    in_row = work.row_length[work.entries.row[at]] - 1
    in_column = work.column_length[work.entries.column[at]] - 1
    fill_in = in_row * in_column
    # The fill-in may not exceed the entries that leave with the pivot's row and column.
    sparse = where(fill_in <= in_row + in_column + 1)
    return at[sparse[np.argsort(fill_in[sparse], kind="stable")]]


def _confirm(work: Workspace, sources: Entries, upper: bool) -> Mask:
    """Whether each entry's row implies its column's bound on the given side, in exact arithmetic.

    No such row may hold another of these columns.
    """
    bound = work.upper if upper else work.lower
    holds = np.isinf(bound.approx[sources.column])
    for end in (MINIMAL, MAXIMAL):
        at = where(~holds & (at_upper(sources, end) != upper))
        if not len(at):
            continue
        own = sources[at]
        others = work.entries[work.in_rows(own.row)]
        others = others[~mask_of(work.columns, own.column)[others.column]]
        terms = products(own.exact, bound.exact[own.column])
        activity = pairwise(add, exact_activity(work, others, end)[own.row], terms)
        rhs = work.rhs.exact[own.row]
        holds[at] = activity <= rhs if end == MAXIMAL else activity >= rhs
    return holds
