"""Exact arrays that carry rough doubles along, for screening.

A rough value has the true sign, and is zero or infinite only if the exact one is. Its size may be
far off, so whatever depends on sizes is confirmed in exact arithmetic.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lpx.model import Floats, Indices, Mask, Rationals, filled, is_finite
from lpx.solver.linalg.rounding import to_doubles

# Rough sizes are kept within this factor of one, so that a product of three is still a double.
_ROUGH_RANGE = 1e100
# A screen passes what holds to within this share of the terms' sizes: a long sum's rounding error.
SCREEN_TOLERANCE = 1e-12


def roughly(exact: Rationals) -> Floats:
    rough = to_doubles(exact)
    size = np.abs(rough)
    extreme = np.flatnonzero((size < 1 / _ROUGH_RANGE) | (size > _ROUGH_RANGE))
    extreme = extreme[exact[extreme].astype(bool)]
    extreme = extreme[is_finite(exact[extreme])]
    rough[extreme] = np.copysign(size[extreme].clip(1 / _ROUGH_RANGE, _ROUGH_RANGE), rough[extreme])
    return rough


def mask_of(size: int, positions: Indices) -> Mask:
    mask = np.zeros(size, dtype=bool)
    mask[positions] = True
    return mask


def spread(size: int, positions: Indices, values: Rationals) -> Rationals:
    """The array that holds the values at their positions, and zero elsewhere."""
    result = filled(size)
    result[positions] = values
    return result


def least_in_groups(group: Indices, key: Floats) -> Indices:
    """For each group that occurs, the position of its least key."""
    order = np.lexsort((key, group))
    return order[run_starts(group[order])]


def run_starts(values: Indices) -> Mask:
    """Where a value differs from the one before it."""
    starts = np.ones(len(values), dtype=bool)
    starts[1:] = values[1:] != values[:-1]
    return starts


@dataclass(frozen=True, eq=False)
class Numbers:
    exact: Rationals
    rough: Floats

    @classmethod
    def of(cls, exact: Rationals) -> Numbers:
        return cls(exact.copy(), roughly(exact))

    def __setitem__(self, positions: Indices, exact: Rationals) -> None:
        self.exact[positions] = exact
        self.rough[positions] = roughly(exact)

    def subtract(self, positions: Indices, terms: Rationals) -> None:
        """Take each term from the number at its position. Positions may repeat."""
        if len(positions):
            np.subtract.at(self.exact, positions, terms)
            changed = np.flatnonzero(mask_of(len(self.exact), positions))
            self.rough[changed] = roughly(self.exact[changed])


@dataclass(frozen=True, eq=False)
class Entries:
    """Nonzeros of a matrix, in any order."""

    row: Indices
    column: Indices
    exact: Rationals
    rough: Floats

    @classmethod
    def of(cls, row: Indices, column: Indices, exact: Rationals) -> Entries:
        return cls(row, column, exact, roughly(exact))

    def __len__(self) -> int:
        return len(self.row)

    def __getitem__(self, chosen: Indices | Mask) -> Entries:
        at = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return Entries(self.row[at], self.column[at], self.exact[at], self.rough[at])

    def joined(self, other: Entries) -> Entries:
        return Entries(
            np.concatenate([self.row, other.row]),
            np.concatenate([self.column, other.column]),
            np.concatenate([self.exact, other.exact]),
            np.concatenate([self.rough, other.rough]),
        )

    @property
    def transposed(self) -> Entries:
        return Entries(self.column, self.row, self.exact, self.rough)

    def times(self, x: Rationals, rows: int) -> Rationals:
        """A x, for the matrix of these entries alone."""
        factors = x[self.column]
        used = np.flatnonzero(factors.astype(bool))
        sums = filled(rows)
        np.add.at(sums, self.row[used], self.exact[used] * factors[used])
        return sums
