"""Arrays of exact numbers, each with an approximation in doubles for screening.

An approximation has the true sign, and is zero or infinite only if the exact value is. Its
magnitude may be far off, so whatever depends on magnitudes is confirmed in exact arithmetic.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from lpx.core.arrays import Floats, Indices, Mask, Rationals, filled, support_of
from lpx.solver.presolve._memoised import apply_at, approximate

# The relative tolerance of a screen in doubles: about the rounding error of a long sum.
SCREEN_TOLERANCE = 1e-12


def where(mask: Mask | Indices) -> Indices:
    """`np.flatnonzero`, without the overhead that shows on the many short arrays here."""
    return mask.nonzero()[0]


def mask_of(size: int, positions: Indices) -> Mask:
    mask = np.zeros(size, dtype=bool)
    mask[positions] = True
    return mask


def pairwise(operation: Callable[[Any, Any], Any], left: Rationals, right: Rationals) -> Rationals:
    """The operation entry by entry, memoised for pairs of objects that recur."""
    result = left.copy()
    apply_at(operation, result, np.arange(len(left)), right)
    return result


def products(left: Rationals, right: Rationals) -> Rationals:
    return pairwise(operator.mul, left, right)


def quotients(left: Rationals, right: Rationals) -> Rationals:
    return pairwise(operator.truediv, left, right)


def sums_at(size: int, positions: Indices, terms: Rationals) -> Rationals:
    """The array that holds at each position the sum of its terms."""
    sums = filled(size)
    apply_at(operator.add, sums, positions, terms)
    return sums


def run_starts(values: Indices) -> Mask:
    """Where a value differs from the one before it."""
    starts = np.ones(len(values), dtype=bool)
    starts[1:] = values[1:] != values[:-1]
    return starts


def second_of_pairs(group: Indices) -> Indices:
    """The positions of the second, the fourth and so on in each run of equal values."""
    starts = run_starts(group)
    offset = np.arange(len(group)) - where(starts)[np.cumsum(starts) - 1]
    return where(offset % 2)


@dataclass(frozen=True, eq=False)
class Numbers:
    """A dense vector, exact and approximate. Its methods keep the two in step."""

    exact: Rationals
    approx: Floats

    @classmethod
    def of(cls, exact: Rationals) -> Numbers:
        return cls(exact.copy(), approximate(exact))

    def __setitem__(self, positions: Indices, exact: Rationals) -> None:
        self.exact[positions] = exact
        self.approx[positions] = approximate(exact)

    def subtract(self, positions: Indices, terms: Rationals) -> None:
        """Take each term from the number at its position. Positions may repeat."""
        if len(positions):
            apply_at(operator.sub, self.exact, positions, terms)
            changed = where(mask_of(len(self.exact), positions))
            self.approx[changed] = approximate(self.exact[changed])


@dataclass(eq=False, slots=True)
class Entries:
    """Nonzeros of a matrix as triplets, in any order."""

    row: Indices
    column: Indices
    exact: Rationals
    approx: Floats

    @classmethod
    def of(cls, row: Indices, column: Indices, exact: Rationals) -> Entries:
        return cls(row, column, exact, approximate(exact))

    def __len__(self) -> int:
        return len(self.row)

    def __getitem__(self, chosen: Indices | Mask) -> Entries:
        at = where(chosen) if chosen.dtype == bool else chosen
        return Entries(self.row[at], self.column[at], self.exact[at], self.approx[at])

    def __setitem__(self, at: Indices | slice, other: Entries) -> None:
        self.row[at], self.column[at] = other.row, other.column
        self.exact[at], self.approx[at] = other.exact, other.approx

    def first(self, count: int) -> Entries:
        """The first `count` entries, as a view."""
        return Entries(
            self.row[:count], self.column[:count], self.exact[:count], self.approx[:count]
        )

    def joined(self, other: Entries) -> Entries:
        return Entries(
            np.concatenate([self.row, other.row]),
            np.concatenate([self.column, other.column]),
            np.concatenate([self.exact, other.exact]),
            np.concatenate([self.approx, other.approx]),
        )

    @property
    def transposed(self) -> Entries:
        return Entries(self.column, self.row, self.exact, self.approx)

    def times(self, x: Rationals, rows: int) -> Rationals:
        """A x, for the matrix of these entries alone."""
        factors = x[self.column]
        used = support_of(factors)
        return sums_at(rows, self.row[used], products(self.exact[used], factors[used]))
