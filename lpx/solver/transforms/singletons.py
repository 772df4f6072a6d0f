"""The singleton columns of a standard form, such as slacks, by what they add to their rows."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lpx.core.arrays import (
    INFINITY,
    ONE,
    Indices,
    Mask,
    Rationals,
    compare,
    filled,
    is_finite,
    signs_of,
    support_of,
)
from lpx.core.model import StandardForm
from lpx.core.vector import Vector


@dataclass(frozen=True, eq=False)
class Singletons:
    """Columns a·eᵢ, where a is the `entry` and i the `row`.

    Each adds between `least` and `most` to its row's activity, at the cost `breakpoint` per unit.
    """

    column: Indices
    row: Indices
    entry: Rationals
    least: Rationals
    most: Rationals
    breakpoint: Rationals

    @classmethod
    def of(cls, form: StandardForm) -> Singletons:
        matrix = form.matrix
        column = np.flatnonzero(np.diff(matrix.start) == 1)
        row, entry = matrix.index[matrix.start[column]], matrix.value[matrix.start[column]]
        lower, upper, is_positive = form.lower[column], form.upper[column], signs_of(entry) > 0
        least = _times(np.where(is_positive, lower, upper), entry, -INFINITY)
        most = _times(np.where(is_positive, upper, lower), entry, INFINITY)
        return cls(
            column, row, entry, least, most, _by_entries(np.divide, form.cost[column], entry)
        )

    def __len__(self) -> int:
        return len(self.column)

    def __getitem__(self, at: Indices | Mask) -> Singletons:
        return Singletons(*(values[at] for values in vars(self).values()))

    def one_per_row(self) -> Singletons:
        """The first of these columns in each row that has any."""
        return self[np.unique(self.row, return_index=True)[1]]

    def values_for(self, activity: Vector) -> Vector:
        """The values at which the columns add so much to their rows."""
        return Vector(_by_entries(np.divide, activity.dividends, self.entry), activity.divisors)


def _times(bounds: Rationals, entries: Rationals, missing: float) -> Rationals:
    """bounds · entries, with `missing` for an infinite bound."""
    products, finite = filled(len(bounds), missing), is_finite(bounds)
    products[finite] = _by_entries(np.multiply, bounds[finite], entries[finite])
    return products


def _by_entries(operation: np.ufunc, values: Rationals, entries: Rationals) -> Rationals:
    """The values times, or over, the entries.

    Most entries are a slack's −1. A negation is quicker, and keeps an integer an integer.
    """
    result, used = values.copy(), support_of(values)
    is_slack = compare(entries[used], filled(len(used), -ONE)) == 0
    slacks, others = used[is_slack], used[~is_slack]
    result[slacks] = -values[slacks]
    result[others] = operation(values[others], entries[others])
    return result
