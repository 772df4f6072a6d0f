"""Parallel (duplicate) columns: if column k is λ times column j, cost included, they are merged.

Only xⱼ + λxₖ matters, and it replaces xⱼ. Above all this joins the two halves of a split free
variable, which make optimal faces unbounded.
"""

from dataclasses import dataclass

import numpy as np

from lpx.core.arrays import INFINITY, Indices, Rationals, filled, is_finite
from lpx.core.vector import Vector
from lpx.solver.presolve.arrays import Entries, products, second_of_pairs, where
from lpx.solver.presolve.parallel import exact_multiples, parallel_candidates
from lpx.solver.presolve.postsolve import Point, PostsolveStep
from lpx.solver.presolve.workspace import Workspace


@dataclass(frozen=True, eq=False)
class _MergedColumns(PostsolveStep):
    """Postsolve for merged columns: split the merged value between the original and its copy.

    The copy takes its entry of `feasible_values`, unless the rest would violate the original's own
    bounds `lower` and `upper`. Then the original stops at its bound, and the copy takes the rest.
    """

    originals: Indices
    copies: Indices
    factors: Rationals
    feasible_values: Rationals
    lower: Rationals
    upper: Rationals

    def postsolve_primal(self, x: Point) -> None:
        total, share = x[self.originals], products(self.factors, self.feasible_values)
        rest = total.minus(Vector(x.constants(share)))
        x[self.originals] = rest.clipped(x.constants(self.lower), x.constants(self.upper))
        x[self.copies] = total.minus(x[self.originals]).divided(self.factors)


def merge_parallel_columns(work: Workspace) -> None:
    with_cost = where((work.cost.approx != 0) & (work.column_length > 0))
    cost_row = np.full(len(with_cost), work.rows)
    entries = work.entries.joined(
        Entries(cost_row, with_cost, work.cost.exact[with_cost], work.cost.approx[with_cost])
    )
    columns, group = parallel_candidates(entries, (work.rows + 1, work.columns))
    order = np.lexsort((columns, group))
    columns, group = columns[order], group[order]
    # Each pass merges neighbours in pairs, and so halves every group.
    while len(second := second_of_pairs(group)):
        originals, copies = columns[second - 1], columns[second]
        parallel, factors = exact_multiples(entries, work.columns, originals, copies)
        _merge(work, originals[parallel], copies[parallel], factors)
        columns, group = np.delete(columns, second), np.delete(group, second)


def _merge(work: Workspace, originals: Indices, copies: Indices, factors: Rationals) -> None:
    lower, upper = work.lower.exact[originals], work.upper.exact[originals]
    work.postsolve_stack.append(
        _MergedColumns(originals, copies, factors, work.feasible_values(copies), lower, upper)
    )
    positive = factors > 0
    for bound, upper_of_copy, infinity in (
        (work.lower, ~positive, -INFINITY),
        (work.upper, positive, INFINITY),
    ):
        own, added = bound.exact[originals], work.bounds(copies, upper_of_copy)
        finite = is_finite(own) & is_finite(added)
        total = filled(len(originals), infinity)
        total[finite] = own[finite] + factors[finite] * added[finite]
        bound[originals] = total
    work.remove_columns(copies)
