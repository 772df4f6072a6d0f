"""A column whose bounds follow from its rows is as good as free, and can be substituted.

With a slack for that column, this drops an inequality that always holds.
"""

import numpy as np

from lpx.model import Indices, Mask
from lpx.solver.presolve.activity import (
    GREATEST,
    LEAST,
    RoughActivity,
    at_upper,
    exact_activity,
)
from lpx.solver.presolve.arrays import Entries
from lpx.solver.presolve.substitution import independent, substitute
from lpx.solver.presolve.workspace import Workspace

# A substitution may not add more entries than it removes.
MOST_FILL = 0


def remove_implied_free_columns(work: Workspace) -> None:
    entries = work.entries
    keeps_lower, keeps_upper = _screen(work)
    lower_witness = _witnesses(work, keeps_lower)
    upper_witness = _witnesses(work, keeps_upper)
    free = (lower_witness >= 0) & (upper_witness >= 0)
    at = np.flatnonzero(free[entries.column])
    across, down = work.row_length[entries.row[at]], work.column_length[entries.column[at]]
    fill = (across - 1) * (down - 1) - (across + down - 1)
    order = np.flatnonzero(fill <= MOST_FILL)
    at = at[order[np.argsort(((across - 1) * (down - 1))[order], kind="stable")]]
    if not len(at):
        return
    columns = entries.column[at]
    lower = np.where(keeps_lower[at], at, lower_witness[columns])
    upper = np.where(keeps_upper[at], at, upper_witness[columns])
    chosen = independent(work, columns, entries.row[np.column_stack([at, lower, upper])])
    holds = _confirm(work, entries[lower[chosen]], upper=False)
    holds &= _confirm(work, entries[upper[chosen]], upper=True)
    substitute(work, entries[at[chosen[holds]]])


def _screen(work: Workspace) -> tuple[Mask, Mask]:
    """By entry: whether its row seems to imply its column's lower bound, and its upper."""
    row = work.entries.row
    least, greatest = RoughActivity.of(work, LEAST), RoughActivity.of(work, GREATEST)
    width = greatest.terms - least.terms
    # A term cannot pass its own end if the other terms, at their opposite end, would not let it.
    floor, ceiling = (
        own.infinite
        | (
            (opposite.infinite_terms[row] == opposite.infinite)
            & ((opposite.room - opposite.error)[row] <= width)
        )
        for own, opposite in ((least, greatest), (greatest, least))
    )
    positive = work.entries.rough > 0
    return np.where(positive, floor, ceiling), np.where(positive, ceiling, floor)


def _witnesses(work: Workspace, implies: Mask) -> Indices:
    """By column: an entry that implies the bound, or -1."""
    at = np.flatnonzero(implies)
    witness = np.full(work.columns, -1)
    witness[work.entries.column[at]] = at
    return witness


def _confirm(work: Workspace, witnesses: Entries, upper: bool) -> Mask:
    """Whether each entry's row, which holds no other of these columns, implies the given bound."""
    bound = work.upper if upper else work.lower
    holds = np.isinf(bound.rough[witnesses.column])
    for end in (LEAST, GREATEST):
        at = np.flatnonzero(~holds & (at_upper(witnesses, end) != upper))
        if not len(at):
            continue
        own = witnesses[at]
        others = work.entries[work.in_rows(own.row) & ~work.in_columns(own.column)]
        reach = exact_activity(work, others, end)[own.row] + own.exact * bound.exact[own.column]
        rhs = work.rhs.exact[own.row]
        holds[at] = reach <= rhs if end == GREATEST else reach >= rhs
    return holds
