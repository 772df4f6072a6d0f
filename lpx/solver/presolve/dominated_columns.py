"""Dominated columns: a column whose reduced cost zⱼ has a known sign is fixed at a bound.

A slack, which is a column singleton with an infinite bound, bounds its row's dual value on one
side. These bounds on y give bounds on z. In primal terms, a column is (weakly) dominated if it can
move one way while slacks keep its rows satisfied without limit, and the whole move never adds to
the cost. An empty column always can.

If the column has no bound that way, the move is a ray. After a ray that lowers the cost, only
feasibility remains to be decided. A ray of zero cost can bring those slacks within their finite
bounds from any point, so these bounds are dropped, and postsolve moves along the ray.
"""

from dataclasses import dataclass
from operator import add, sub

import numpy as np

from lpx.core.arrays import (
    INFINITY,
    Indices,
    Mask,
    Rationals,
    filled,
    is_finite,
    rationals,
)
from lpx.core.vector import Vector
from lpx.solver.presolve._dominance import DualBounds
from lpx.solver.presolve.arrays import SCREEN_TOLERANCE, Entries, mask_of, pairwise, where
from lpx.solver.presolve.fixed_columns import fix_columns
from lpx.solver.presolve.postsolve import Point, PostsolveStep, largest_by_group
from lpx.solver.presolve.workspace import Workspace


@dataclass(frozen=True, eq=False)
class _DroppedSlackBounds(PostsolveStep):
    """Postsolve for rays of zero cost: move along each until its slacks are within their bounds.

    A unit step of column `moves.column` in `direction` moves slack `moves.row` by `moves.exact`.
    `bounds` holds, for each entry of `moves`, the bound of that slack that was dropped.
    """

    direction: int
    moves: Entries
    bounds: Rationals

    def postsolve_primal(self, x: Point) -> None:
        moves, is_bounded = self.moves, is_finite(self.bounds)
        bounded, limits = moves[is_bounded], Vector(x.constants(self.bounds[is_bounded]))
        needed = limits.minus(x[bounded.row]).divided(bounded.exact)
        violated = where(needed.signs() > 0)
        longest = violated[largest_by_group(needed.take(violated), bounded.column[violated])]
        moved, lengths = bounded.column[longest], needed.take(longest)
        steps = Vector.from_blocks(len(x.vector), [(moved, lengths)])
        x.add(moves.row, moves.exact, steps.take(moves.column))
        x.add(moved, filled(len(moved), self.direction), lengths)


def remove_dominated_columns(work: Workspace) -> None:
    for direction in (-1, 1):
        had_ray = work.ray is not None
        _remove_toward(work, direction)
        if work.ray is not None and not had_ray:
            remove_dominated_columns(work)


def _remove_toward(work: Workspace, direction: int) -> None:
    """Remove the columns that are dominated towards their lower (-1) or upper (1) bound."""
    entries, lower, upper = work.entries, work.lower.approx, work.upper.approx
    screen = DualBounds(entries, work.rows, work.column_length, work.cost.approx, lower, upper)
    columns = where(screen.dominated_columns(direction, SCREEN_TOLERANCE) & work.column_kept)
    if not len(columns):
        return
    own = entries[work.in_columns(columns)]
    slacks = entries[screen.cheapest[own.row, (direction * own.approx < 0).astype(np.int64)]]
    slope = _slopes(work, direction, columns, own, slacks)
    bounded = np.isfinite((work.upper if direction > 0 else work.lower).approx[columns])
    for column in columns[~bounded & (slope < 0)][:1]:
        moves = _moves(direction, own, slacks, own.column == column)
        work.record_ray(np.append(moves.row, column), rationals([*moves.exact, direction]))
        return
    zero_cost = columns[~bounded & (slope == 0)]
    if len(zero_cost):
        on_ray = mask_of(work.columns, zero_cost)[own.column]
        _drop_slack_bounds(work, direction, _moves(direction, own, slacks, on_ray))
    at_bound = columns[bounded & (slope <= 0)]
    values = (work.upper if direction > 0 else work.lower).exact[at_bound]
    fix_columns(
        work,
        np.concatenate([at_bound, zero_cost]),
        np.concatenate([values, work.feasible_values(zero_cost)]),
    )


def _slopes(
    work: Workspace, direction: int, columns: Indices, own: Entries, slacks: Entries
) -> Rationals:
    """The exact cost of a unit step of each column, the moves of its slacks included."""
    moves = _moves(direction, own, slacks, work.cost.approx[slacks.column] != 0)
    slack_cost = moves.transposed.times(work.cost.exact, work.columns)[columns]
    return pairwise(add if direction > 0 else sub, slack_cost, work.cost.exact[columns])


def _moves(direction: int, own: Entries, slacks: Entries, chosen: Mask) -> Entries:
    """How far each slack moves per unit step of a column, as entries (slack, column, rate)."""
    own, slacks = own[chosen], slacks[chosen]
    approx = -direction * own.approx / slacks.approx
    return Entries(slacks.column, own.column, -direction * own.exact / slacks.exact, approx)


def _drop_slack_bounds(work: Workspace, direction: int, moves: Entries) -> None:
    if len(moves):
        work.postsolve_stack.append(
            _DroppedSlackBounds(direction, moves, work.bounds(moves.row, moves.approx < 0))
        )
        work.lower[moves.row] = filled(len(moves), -INFINITY)
        work.upper[moves.row] = filled(len(moves), INFINITY)
