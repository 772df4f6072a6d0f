"""Postsolve steps: what a reduction records to carry a proof back to the LP as it was before.

The vectors keep the original numbering throughout, and hold zero for a row or column whose step is
still to come.
"""

from dataclasses import dataclass

import numpy as np
from gmpy2 import mpz

from lpx.core.arrays import ONE, ZERO, Indices, Rationals, distinct_indices, filled, is_finite
from lpx.core.vector import Positions, Vector
from lpx.solver.presolve.arrays import Entries, second_of_pairs

# Beyond this length, it takes less time to look for equal residuals than to form them all.
_LONG_BITS = 10_000


class Point:
    """A primal or dual vector during postsolve, whose entries keep their own divisors.

    A ray or a Farkas proof solves the homogeneous problem, in which finite bounds, right-hand sides
    and costs are zero. So the same steps serve for it.
    """

    def __init__(self, size: int, positions: Positions, known: Vector, is_ray: bool) -> None:
        self.vector = Vector.from_blocks(size, [(positions, known)])
        self._is_ray = is_ray
        self._is_long = max(map(mpz.bit_length, known.entry_divisors), default=0) > _LONG_BITS

    def __getitem__(self, positions: Indices) -> Vector:
        return self.vector.take(positions)

    def __setitem__(self, positions: Indices, values: Vector) -> None:
        self.vector.dividends[positions] = values.dividends
        self.vector.entry_divisors[positions] = values.entry_divisors

    def constants(self, numbers: Rationals) -> Rationals:
        """Bounds, right-hand sides or costs, as they are in this vector's problem."""
        return np.where(is_finite(numbers), ZERO, numbers) if self._is_ray else numbers

    def add(self, positions: Indices, weights: Rationals, values: Vector) -> None:
        """Add each weight times its value to the entry at its position. Positions may repeat."""
        if not len(positions):
            return
        changed = distinct_indices(positions)
        target = changed.searchsorted(positions)
        terms = Vector.joined(self[changed], values)
        target = np.concatenate([np.arange(len(changed)), target])
        weights = np.concatenate([filled(len(changed), ONE), weights])
        self[changed] = terms.sums(len(changed), target, np.arange(len(terms)), weights).values()

    def residual(
        self, rows: Indices, rhs: Rationals, entries: Entries, pivots: Rationals | None = None
    ) -> Vector:
        """rhs − A x in the given rows, which hold all the entries; over the pivots, if given.

        Long residuals that are evidently equal share one number.
        """
        position = np.empty(rows.max() + 1, dtype=np.int64)
        position[rows] = np.arange(len(rows))
        x, source = self.vector, entries.column
        if len(entries) < len(x):
            x, source = x.take(source), np.arange(len(entries))
        target, weights, offsets = position[entries.row], entries.exact, self.constants(rhs)
        if not self._is_long or pivots is not None:
            return x.subtracted_from(offsets, target, source, weights, pivots)
        terms = Entries(target, entries.column, weights, entries.approx)
        first = _first_equal_rows(terms[x.signs()[source] != 0], offsets)
        own = first[target] == target
        return x.subtracted_from(offsets, target[own], source[own], weights[own]).take(first)


def _first_equal_rows(terms: Entries, offsets: Rationals) -> Indices:
    """For each row with one term, the first with the same term and offset; else the row itself."""
    first = np.arange(len(offsets))
    single = terms[np.bincount(terms.row)[terms.row] == 1]
    keys = zip(single.column.tolist(), single.exact, offsets[single.row], strict=True)
    seen: dict[object, int] = {}
    first[single.row] = list(map(seen.setdefault, keys, single.row.tolist()))
    return first


def largest_by_group(values: Vector, group: Indices) -> Indices:
    """The position of the largest value in each group, found by a knockout tournament."""
    left = np.argsort(group, kind="stable")
    while len(second := second_of_pairs(group[left])):
        lead = values.take(left[second]).minus(values.take(left[second - 1]))
        left = np.delete(left, np.where(lead.signs() > 0, second - 1, second))
    return left


class PostsolveStep:
    """The postsolve of one reduction, which changes a vector in place.

    A reduction overrides the methods that it needs.
    """

    def postsolve_primal(self, x: Point) -> None:
        """Extend a feasible point or a ray to the LP before the reduction, keeping its cost."""

    def postsolve_dual(self, y: Point) -> None:
        """Extend dual values or a Farkas proof likewise, keeping the bound that they prove."""


@dataclass(frozen=True, eq=False)
class SavedColumns:
    """Some columns and their costs, as they stood before a reduction."""

    columns: Indices
    cost: Rationals
    entries: Entries

    def reduced_costs(self, y: Point, pivots: Rationals | None = None) -> Vector:
        """z = c − Aᵀy for each of `columns`; over the pivots, if given."""
        return y.residual(self.columns, self.cost, self.entries.transposed, pivots)
