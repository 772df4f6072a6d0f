"""Subtracting multiples of rows from other rows."""

import numpy as np

from lpx.model import Indices, Rationals
from lpx.solver.presolve.arrays import Entries, mask_of, run_starts
from lpx.solver.presolve.workspace import Workspace


def subtract_rows(work: Workspace, multiples: Entries, sources: Entries, rest: Entries) -> None:
    """Make `rest − multiples · sources` the matrix, and change the right-hand side to match.

    An entry (r, i, λ) of `multiples` takes λ times row i from row r. No row i is also a row r.
    """
    carried = multiples[work.rhs.rough[multiples.column] != 0]
    work.rhs.subtract(carried.row, carried.exact * work.rhs.exact[carried.column])
    multiple, source = _matches(multiples.column, sources.row, work.rows)
    if not len(multiple):
        work.set_entries(rest)
        return
    row, column = multiples.row[multiple], sources.column[source]
    terms = (-multiples.exact)[multiple] * sources.exact[source]
    key = column * work.rows + row
    met = np.flatnonzero(
        mask_of(work.rows, row)[rest.row] & mask_of(work.columns, column)[rest.column]
    )
    met_key = rest.column[met] * work.rows + rest.row[met]
    shared = np.isin(met_key, key, kind="sort")
    met = met[shared]
    key, sums = _sums_by_key(
        np.concatenate([key, met_key[shared]]), np.concatenate([terms, rest.exact[met]])
    )
    changed = Entries.of(key % work.rows, key // work.rows, sums)
    work.set_entries(rest[~mask_of(len(rest), met)].joined(changed[changed.rough != 0]))


def _matches(left: Indices, right: Indices, size: int) -> tuple[Indices, Indices]:
    """All pairs of positions at which the two arrays hold the same number below `size`."""
    counts = np.bincount(right, minlength=size)
    partners = counts[left]
    shift = np.cumsum(counts)[left] - np.cumsum(partners)
    first = np.repeat(np.arange(len(left)), partners)
    return first, np.argsort(right, kind="stable")[shift[first] + np.arange(len(first))]


def _sums_by_key(key: Indices, terms: Rationals) -> tuple[Indices, Rationals]:
    order = np.argsort(key)
    starts = np.flatnonzero(run_starts(key[order]))
    return key[order[starts]], np.add.reduceat(terms[order], starts)
