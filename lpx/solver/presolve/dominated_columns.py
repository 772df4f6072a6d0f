"""A column whose reduced cost has a known sign goes to the bound that this sign prices.

What is known of y comes from slacks: a column with one entry and an infinite bound limits its
row's multiplier on one side. So a column is dominated if it can move one way while slacks make up
for it without end, and the whole move never adds to the cost. An empty column always can.

If the column has no bound that way either, the move is a ray. One that lowers the cost leaves only
feasibility open. One that costs nothing can mend those slacks' other bounds, so they are dropped.
"""

from dataclasses import dataclass

import numpy as np

from lpx.model import INFINITY, Indices, Mask, Rationals, filled, is_finite, rationals
from lpx.solver.presolve.arrays import SCREEN_TOLERANCE, Entries, least_in_groups, mask_of
from lpx.solver.presolve.fixed_columns import fix_columns
from lpx.solver.presolve.undo import Point, Undo
from lpx.solver.presolve.workspace import Workspace


@dataclass(frozen=True, eq=False)
class _Relaxed(Undo):
    """Column `moves.column` steps in `direction`, which moves slack `moves.row` by `moves.exact`.

    `bounds` holds, by entry of `moves`, the bound of that slack that was dropped.
    """

    direction: int
    moves: Entries
    bounds: Rationals

    def restore_primal(self, x: Point) -> None:
        slacks, columns, rates = self.moves.row, self.moves.column, self.moves.exact
        bounded = is_finite(self.bounds)
        needed = (self.bounds[bounded] * x.scale - x.values[slacks[bounded]]) / rates[bounded]
        steps = filled(len(x.values))
        np.maximum.at(steps, columns[bounded], needed)
        np.add.at(x.values, slacks, rates * steps[columns])
        moved = np.unique(columns)
        x.values[moved] += self.direction * steps[moved]


def remove_dominated_columns(work: Workspace) -> None:
    for direction in (-1, 1):
        had_ray = work.ray is not None
        _remove_toward(work, direction)
        if work.ray is not None and not had_ray:
            remove_dominated_columns(work)


def _remove_toward(work: Workspace, direction: int) -> None:
    slack_of, is_slack = _cheapest_slacks(work)
    entries = work.entries
    # The entry of the slack that makes up for each entry's move, or -1.
    slack = slack_of[2 * entries.row + (direction * entries.rough < 0)]
    blocked = mask_of(work.columns, entries.column[slack < 0])
    at = np.flatnonzero(~(blocked | is_slack)[entries.column])
    columns = _screen(work, direction, at, slack[at], work.column_kept & ~blocked & ~is_slack)
    if not len(columns):
        return
    at = at[mask_of(work.columns, columns)[entries.column[at]]]
    own, slacks = entries[at], entries[slack[at]]
    slope = _slopes(work, direction, columns, own, slacks)
    bounded = np.isfinite((work.upper if direction > 0 else work.lower).rough[columns])
    for column in columns[~bounded & (slope < 0)][:1]:
        moves = _moves(direction, own, slacks, own.column == column)
        work.note_ray(np.append(moves.row, column), rationals([*moves.exact, direction]))
        return
    costless = columns[~bounded & (slope == 0)]
    _relax(work, direction, _moves(direction, own, slacks, np.isin(own.column, costless)))
    stopped = columns[bounded & (slope <= 0)]
    values = (work.upper if direction > 0 else work.lower).exact[stopped]
    fix_columns(
        work, np.concatenate([stopped, costless]), np.concatenate([values, work.anchors(costless)])
    )


def _cheapest_slacks(work: Workspace) -> tuple[Indices, Mask]:
    """The entries whose term can fall (at 2i) and rise (at 2i + 1) without end in row i, or -1.

    Also says which columns were so chosen.
    """
    entries = work.entries
    single = np.flatnonzero((work.column_length == 1)[entries.column])
    slack_of = np.full(2 * work.rows, -1)
    for rises in (False, True):
        up = (entries.rough[single] > 0) == rises
        at = single[np.isinf(work.rough_bounds(entries.column[single], up))]
        price = work.cost.rough[entries.column[at]] / entries.rough[at]
        at = at[least_in_groups(entries.row[at], price if rises else -price)]
        slack_of[2 * entries.row[at] + rises] = at
    return slack_of, mask_of(work.columns, entries.column[slack_of[slack_of >= 0]])


def _screen(work: Workspace, direction: int, at: Indices, slack: Indices, open_: Mask) -> Indices:
    """Those of the open columns whose move seems not to add to the cost."""
    entries, cost = work.entries, work.cost.rough
    terms = entries.rough[at] * (cost[entries.column[slack]] / entries.rough[slack])
    slope = direction * (cost - np.bincount(entries.column[at], terms, work.columns))
    size = np.bincount(entries.column[at], np.abs(terms), work.columns)
    return np.flatnonzero(open_ & (slope <= SCREEN_TOLERANCE * size))


def _slopes(
    work: Workspace, direction: int, columns: Indices, own: Entries, slacks: Entries
) -> Rationals:
    """The exact cost of each column's move."""
    moves = _moves(direction, own, slacks, work.cost.rough[slacks.column] != 0)
    made_up = moves.transposed.times(work.cost.exact, work.columns)[columns]
    return direction * work.cost.exact[columns] + made_up


def _moves(direction: int, own: Entries, slacks: Entries, chosen: Mask) -> Entries:
    """How far a slack (as the row) moves for a unit step of a column."""
    own, slacks = own[chosen], slacks[chosen]
    rough = -direction * own.rough / slacks.rough
    return Entries(slacks.column, own.column, -direction * own.exact / slacks.exact, rough)


def _relax(work: Workspace, direction: int, moves: Entries) -> None:
    if len(moves):
        work.undos.append(_Relaxed(direction, moves, work.bounds(moves.row, moves.rough < 0)))
        work.lower[moves.row] = filled(len(moves), -INFINITY)
        work.upper[moves.row] = filled(len(moves), INFINITY)
