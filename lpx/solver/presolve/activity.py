"""The range that the bounds leave to each row's left-hand side."""

from dataclasses import dataclass

import numpy as np

from lpx.model import Floats, Indices, Mask, Rationals, filled
from lpx.solver.presolve.arrays import SCREEN_TOLERANCE, Entries
from lpx.solver.presolve.workspace import Workspace

# The two ends of a range. Each is also the sign that turns its end into a maximum.
LEAST, GREATEST = -1, 1


@dataclass(frozen=True, eq=False)
class RoughActivity:
    """One end of every row's range, in doubles.

    By entry: `terms` holds the extreme of aᵢⱼxⱼ, or zero where it is `infinite`. By row: `room` is
    how far the finite terms reach beyond the right-hand side, give or take `error`.
    """

    terms: Floats
    infinite: Mask
    infinite_terms: Indices
    room: Floats
    error: Floats

    @classmethod
    def of(cls, work: Workspace, end: int) -> "RoughActivity":
        entries = work.entries
        terms = entries.rough * work.rough_bounds(entries.column, at_upper(entries, end))
        infinite = np.isinf(terms)
        terms[infinite] = 0
        size = np.bincount(entries.row, np.abs(terms), work.rows) + np.abs(work.rhs.rough)
        return cls(
            terms,
            infinite,
            np.bincount(entries.row[infinite], minlength=work.rows),
            end * (np.bincount(entries.row, terms, work.rows) - work.rhs.rough),
            SCREEN_TOLERANCE * size,
        )


def at_upper(entries: Entries, end: int) -> Mask:
    """Which entries reach the given end with their column at its upper bound."""
    return entries.rough > 0 if end == GREATEST else entries.rough < 0


def exact_activity(work: Workspace, entries: Entries, end: int) -> Rationals:
    """By row, the given end of the sum over these entries, all of whose terms are finite."""
    entries = entries[work.rough_bounds(entries.column, at_upper(entries, end)) != 0]
    sums = filled(work.rows)
    np.add.at(
        sums, entries.row, entries.exact * work.bounds(entries.column, at_upper(entries, end))
    )
    return sums
