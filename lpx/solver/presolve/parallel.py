"""Detection of parallel columns, which are multiples of each other; for rows, transpose.

Columns are sorted by a fingerprint, a hash in doubles that does not change when a column is scaled.
Neighbours with the same fingerprint are then compared exactly.
"""

import numpy as np

from lpx.core.arrays import Floats, Indices, Mask, Rationals
from lpx.solver.presolve.arrays import Entries, mask_of, products, quotients, where

# Fingerprints are sums of a few terms of about unit size, so equal ones differ by less than this.
_SAME_FINGERPRINT = 1e-10
# The fractional part of a square root times this is pseudorandom.
_SCATTER = 1e6


def parallel_candidates(entries: Entries, shape: tuple[int, int]) -> tuple[Indices, Indices]:
    """The nonempty columns that share a fingerprint with another, and each one's group number."""
    length = np.bincount(entries.column, minlength=shape[1])
    columns = where(length > 0)
    fingerprints = _fingerprints(entries, shape, length)[columns]
    order = np.argsort(fingerprints)
    apart = np.ones(len(columns) + 1, dtype=bool)
    apart[1:-1] = np.diff(fingerprints[order]) > _SAME_FINGERPRINT
    grouped = ~(apart[:-1] & apart[1:])
    return columns[order[grouped]], np.cumsum(apart[:-1])[grouped]


def _fingerprints(entries: Entries, shape: tuple[int, int], length: Indices) -> Floats:
    """Weighted sums of each column's pattern, its relative signs and its relative sizes."""

    def sums(terms: Floats) -> Floats:
        return np.bincount(entries.column, terms, shape[1]).astype(np.float64)

    weight = _weights(shape[0])[entries.row]
    size = np.log(np.abs(entries.approx))
    pattern = sums(weight)
    sizes = sums(weight * size) - pattern * sums(size) / np.maximum(length, 1)
    return pattern + sizes + np.abs(sums(np.copysign(weight * weight, entries.approx)))


def _weights(count: int) -> Floats:
    """Pseudorandom numbers between 1 and 2, with no simple linear relation among them."""
    scattered = np.sqrt(np.arange(count) + np.pi) * _SCATTER
    return np.asarray(1 + (scattered - np.floor(scattered)))


def exact_multiples(
    entries: Entries, columns: int, originals: Indices, copies: Indices
) -> tuple[Mask, Rationals]:
    """Which copies are multiples of their originals, and the factors of those that are."""
    entries = entries[mask_of(columns, np.concatenate([originals, copies]))[entries.column]]
    entries = entries[np.argsort(entries.column * (entries.row.max() + 1) + entries.row)]
    length = np.bincount(entries.column, minlength=columns)
    start = np.cumsum(length) - length
    shared = np.minimum(length[originals], length[copies])
    pair = np.repeat(np.arange(len(originals)), shared)
    offset = np.arange(len(pair)) - (np.cumsum(shared) - shared)[pair]
    original, copy = start[originals][pair] + offset, start[copies][pair] + offset
    factors = quotients(entries.exact[start[copies]], entries.exact[start[originals]])
    differs = entries.row[original] != entries.row[copy]
    later = where(offset)
    differs[later] |= (
        products(entries.exact[original[later]], factors[pair[later]]) != entries.exact[copy[later]]
    )
    parallel = (length[originals] == length[copies]) & ~mask_of(len(originals), pair[differs])
    return parallel, factors[parallel]
