"""Subtracting multiples of rows from other rows."""

from operator import sub

import numpy as np

from lpx.core.arrays import Indices, filled
from lpx.solver.presolve._memoised import apply_at
from lpx.solver.presolve.arrays import Entries, mask_of, products, where
from lpx.solver.presolve.workspace import Workspace

# What is left of an entry below this share is as a rule the data's rounding error, in a sum that
# was meant to be zero.
_CANCELLED = 1e-10


def subtract_rows(work: Workspace, multiples: Entries, sources: Entries) -> None:
    """Take `multiples · sources` from the matrix, and change the right-hand side to match.

    An entry (r, i, λ) of `multiples` takes λ times row i from row r. No row i is also a row r.
    """
    with_rhs = multiples[work.rhs.approx[multiples.column] != 0]
    work.rhs.subtract(with_rhs.row, products(with_rhs.exact, work.rhs.exact[with_rhs.column]))
    multiple, source = _matches(multiples.column, sources.row, work.rows)
    if not len(multiple):
        return
    key = sources.column[source] * work.rows + multiples.row[multiple]
    keys, key_of_term = np.unique(key, return_inverse=True)
    column, row = np.divmod(keys, work.rows)
    values = filled(len(keys))
    old = work.take_out(_positions_of(work, row, column))
    of_old = keys.searchsorted(old.column * work.rows + old.row)
    values[of_old] = old.exact
    apply_at(sub, values, key_of_term, products(multiples.exact[multiple], sources.exact[source]))
    changed = Entries.of(row, column, values)
    left = np.abs(changed.approx[of_old])
    work.has_cancellation[old.column[(left > 0) & (left < _CANCELLED * np.abs(old.approx))]] = True
    work.put_in(changed[changed.approx != 0])


def _positions_of(work: Workspace, row: Indices, column: Indices) -> Indices:
    """The stored entries among the given ones, which are sorted by column and then by row."""
    entries, keys = work.entries, column * work.rows + row
    near = where(work.in_rows(row))
    near = near[mask_of(work.columns, column)[entries.column[near]]]
    key = entries.column[near] * work.rows + entries.row[near]
    return near[where(keys.take(keys.searchsorted(key), mode="clip") == key)]


def _matches(left: Indices, right: Indices, size: int) -> tuple[Indices, Indices]:
    """All pairs of positions at which the two arrays hold the same number below `size`."""
    counts = np.bincount(right, minlength=size)
    partners = counts[left]
    shift = np.cumsum(counts)[left] - np.cumsum(partners)
    first = np.repeat(np.arange(len(left)), partners)
    return first, np.argsort(right, kind="stable")[shift[first] + np.arange(len(first))]
