"""Doubleton equations: a xⱼ + a' xₖ = b transfers the bounds of xⱼ to xₖ, and xⱼ is substituted.

Where xⱼ is a slack, this turns an inequality in one variable into a bound. If the reduced cost zₖ
belongs to a bound that came from xⱼ, postsolve adds zₖ/a' to the row's dual value, which moves that
reduced cost to xⱼ.
"""

from dataclasses import dataclass
from operator import sub

import numpy as np

from lpx.core.arrays import ONE, Rationals, filled
from lpx.solver.presolve.arrays import (
    Entries,
    mask_of,
    pairwise,
    products,
    quotients,
    run_starts,
    where,
)
from lpx.solver.presolve.fixed_columns import remove_fixed_columns
from lpx.solver.presolve.postsolve import Point, PostsolveStep, SavedColumns
from lpx.solver.presolve.substitution import independent_pivots, substitute
from lpx.solver.presolve.workspace import Infeasible, Workspace


@dataclass(frozen=True, eq=False)
class _TransferredBounds(PostsolveStep):
    """Postsolve for transferred bounds.

    `raised` and `lowered` hold the entries a' whose rows gave new lower and upper bounds.
    """

    raised: Entries
    lowered: Entries
    saved: SavedColumns

    def postsolve_dual(self, y: Point) -> None:
        z = self.saved.reduced_costs(y)
        signs = z.signs()
        for sources, sign in ((self.raised, 1), (self.lowered, -1)):
            at = self.saved.columns.searchsorted(sources.column)
            active = where(signs[at] == sign)
            y.add(sources.row[active], ONE / sources.exact[active], z.take(at[active]))


def remove_doubleton_equations(work: Workspace) -> None:
    is_doubleton = work.row_length == 2
    if not is_doubleton.any():
        return
    pivots, partners = _choose_pivots(work, work.entries[is_doubleton[work.entries.row]])
    _transfer_bounds(work, pivots, partners)
    substitute(work, pivots)
    remove_fixed_columns(work)


def _choose_pivots(work: Workspace, entries: Entries) -> tuple[Entries, Entries]:
    """The entries a (pivots) and a' (partners) of rows that can be eliminated together.

    The pivot is in the shorter column, since that column's entries move to the other.
    """
    length = work.column_length[entries.column]
    order = np.lexsort((length, entries.row))
    short, long = order[0::2], order[1::2]
    order = np.argsort(length[short], kind="stable")
    short, long = short[order], long[order]
    chosen = independent_pivots(work, entries.column[short], entries.row[short, None])
    return entries[short[chosen]], entries[long[chosen]]


def _transfer_bounds(work: Workspace, pivots: Entries, partners: Entries) -> None:
    raised, lower = _tighter_bounds(work, pivots, partners, upper=False)
    lowered, upper = _tighter_bounds(work, pivots, partners, upper=True)
    columns = where(mask_of(work.columns, np.concatenate([raised.column, lowered.column])))
    if not len(columns):
        return
    work.lower[raised.column] = lower
    work.upper[lowered.column] = upper
    for column in columns[work.lower.exact[columns] > work.upper.exact[columns]][:1]:
        below, above = raised[raised.column == column], lowered[lowered.column == column]
        multipliers = np.concatenate([1 / below.exact, -1 / above.exact])
        raise Infeasible(np.concatenate([below.row, above.row]), multipliers)
    work.postsolve_stack.append(_TransferredBounds(raised, lowered, work.save_columns(columns)))


def _tighter_bounds(
    work: Workspace, pivots: Entries, partners: Entries, upper: bool
) -> tuple[Entries, Rationals]:
    """For each partner whose bound on this side tightens: the entry that does so, and the bound."""
    from_upper = (pivots.approx * partners.approx > 0) != upper
    finite = np.isfinite(work.approx_bounds(pivots.column, from_upper))
    if not finite.any():
        return partners[finite], filled(0)
    pivots, partners = pivots[finite], partners[finite]
    terms = products(pivots.exact, work.bounds(pivots.column, from_upper[finite]))
    implied = quotients(pairwise(sub, work.rhs.exact[pivots.row], terms), partners.exact)
    best = (work.upper if upper else work.lower).exact[partners.column]
    tighter = where(implied < best if upper else implied > best)
    order = tighter[np.argsort(partners.column[tighter], kind="stable")]
    starts = run_starts(partners.column[order])
    tightest = (np.minimum if upper else np.maximum).reduceat(implied[order], where(starts))
    order = order[implied[order] == tightest[np.cumsum(starts) - 1]]
    order = order[run_starts(partners.column[order])]
    return partners[order], tightest
