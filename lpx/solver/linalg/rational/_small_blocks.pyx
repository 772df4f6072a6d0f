# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Exact inverses of small blocks, by fraction-free Gauss-Jordan elimination after Bareiss."""

from libc.stdint cimport int64_t

import numpy as np
from gmpy2 import divexact, mpz

from lpx.core.clock import checkpoint

cdef object ZERO = mpz(0), ONE = mpz(1)


cdef object eliminate(list table):
    """Turn the right half of [M R] into d M⁻¹R, and return d = ±det M, which may be zero."""
    cdef Py_ssize_t size = len(table), i, j, k
    cdef list row, pivot_row
    previous = ONE
    for k in range(size):
        for i in range(k, size):
            if table[i][k]:
                break
        else:
            return ZERO
        table[i], table[k] = table[k], table[i]
        pivot_row = table[k]
        pivot = pivot_row[k]
        for row in table:
            if row is pivot_row:
                continue
            factor = row[k]
            for j in range(k + 1, 2 * size):
                if factor and pivot_row[j]:
                    row[j] = divexact(pivot * row[j] - factor * pivot_row[j], previous)
                elif row[j]:
                    row[j] = divexact(pivot * row[j], previous)
        previous = pivot
    return previous


def inverses(
    const int64_t[::1] sizes, const int64_t[::1] start, const int64_t[::1] index,
    integers, multipliers,
):
    cdef int64_t first = 0, size, i, j, k
    cdef list rows = [], columns = [], numerators = [], denominators = [], table
    for size in sizes:
        checkpoint()
        # The table's rows are the block's columns, so its result is the inverse's transpose.
        table = [[ZERO] * (2 * size) for _ in range(size)]
        for j in range(size):
            table[j][size + j] = multipliers[first + j]
            for k in range(start[first + j], start[first + j + 1]):
                table[j][index[k] - first] = integers[k]
        denominator = eliminate(table)
        if not denominator:
            return None
        denominators += [denominator] * size
        for i in range(size):
            for j in range(size):
                rows.append(first + j)
                columns.append(first + i)
                numerators.append(table[i][size + j])
        first += size
    return (
        np.array(rows, np.int64),
        np.array(columns, np.int64),
        np.fromiter(numerators, object, len(numerators)),
        np.fromiter(denominators, object, len(denominators)),
    )
