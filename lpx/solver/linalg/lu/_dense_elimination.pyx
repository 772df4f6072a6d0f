# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""Dense rank-revealing LU factorisation, a block of rows at a time, with column pivoting.

Each row is reduced by the pivots before it, and its largest weighted entry with a nonzero residue
becomes the next pivot. Residues are updated by inner products, which need few reductions modulo
the prime.
"""

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int64_t, uint64_t

import numpy as np

from lpx.core.clock import checkpoint

from lpx.solver.linalg._modular cimport mod_dot, mod_inverse, mod_minus, mod_times
from lpx.solver.linalg.lu._elimination cimport (
    Elimination, Entries, Entry, difference, put, reserve
)

cdef enum:
    # Rows reduced in one pass over the pivot rows, which seldom fit in the cache.
    BLOCK = 16
    # The terms that `reduce_values` sums before it stores a double.
    PIVOTS_AT_ONCE = 4


@cython.final
cdef class Dense:
    """The matrix being eliminated. Pivot k is swapped into column k, in row `pivot_row[k]`."""

    cdef double[:, ::1] value
    cdef uint64_t[:, ::1] residue
    # The pivot rows' residues, each divided by its pivot, by column.
    cdef uint64_t[:, ::1] unit_rows
    # `row` and `column` are the original numbers of each row and column.
    cdef int64_t[::1] pivot_row, row, column
    cdef const double[::1] weight
    cdef int64_t rank, height, width
    cdef uint64_t prime
    cdef bint with_values

    def __init__(self, Elimination state, row, column):
        self.row, self.column, self.height, self.width = row, column, len(row), len(column)
        self.weight, self.prime, self.with_values = state.weight, state.prime, state.threshold > 0
        self.value = np.zeros((self.height, self.width))
        self.residue = np.zeros((self.height, self.width), dtype=np.uint64)
        self.unit_rows = np.zeros((self.width, min(self.height, self.width) + 1), dtype=np.uint64)
        self.pivot_row = np.empty(self.height, dtype=np.int64)

    cdef load(self, Elimination state):
        cdef int64_t[::1] row_at = np.empty(state.rows, dtype=np.int64)
        cdef int64_t[::1] column_at = np.empty(state.columns, dtype=np.int64)
        cdef int64_t k
        cdef Entry *entry
        for k in range(self.height):
            row_at[self.row[k]] = k
        for k in range(self.width):
            column_at[self.column[k]] = k
        for k in range(state.rest.count):
            entry = &state.rest.at[k]
            self.value[row_at[entry.row], column_at[entry.column]] = entry.value
            self.residue[row_at[entry.row], column_at[entry.column]] = entry.residue
        state.rest.count = 0

    cdef int unload(self, Elimination state) except -1 nogil:
        """Hand over each entry as it stood when its row or its column got a pivot."""
        cdef int64_t i, j, k = 0, diagonal
        cdef Entries *part
        reserve(&state.pivots, self.rank)
        for i in range(self.height):
            diagonal = k if k < self.rank and self.pivot_row[k] == i else self.rank
            k += diagonal < self.rank
            reserve(&state.lower, self.rank)
            reserve(&state.upper, self.rank)
            for j in range(self.rank):
                if self.residue[i, j]:
                    part = &state.lower if j < diagonal else &state.upper
                    put(
                        &state.pivots if j == diagonal else part,
                        Entry(self.row[i], self.column[j], self.value[i, j], self.residue[i, j]),
                    )
        return 0

    cdef void reduce(self, int64_t top, int64_t bottom, int64_t first) noexcept nogil:
        """Reduce rows top to bottom by the pivots from `first` on."""
        cdef int64_t i, j, terms
        cdef uint64_t total
        cdef uint64_t *column
        for j in range(first + 1, self.width if self.rank > first else 0):
            column, terms = &self.unit_rows[j, first], min(j, self.rank) - first
            for i in range(top, bottom):
                total = mod_dot(&self.residue[i, first], column, terms, self.prime)
                self.residue[i, j] = mod_minus(self.residue[i, j], total, self.prime)
        while self.with_values and first < self.rank:
            for i in range(top, bottom):
                self.reduce_values(i, first, min(PIVOTS_AT_ONCE, self.rank - first))
            first += PIVOTS_AT_ONCE

    cdef inline void reduce_values(self, int64_t i, int64_t first, int64_t count) noexcept nogil:
        """Reduce the doubles of row i by a few pivots, in one pass over the columns after them."""
        cdef double *target = &self.value[i, 0]
        cdef double *source[PIVOTS_AT_ONCE]
        cdef double factor[PIVOTS_AT_ONCE]
        cdef int64_t j, k, t
        for t in range(PIVOTS_AT_ONCE):
            k = first + min(t, count - 1)
            source[t] = &self.value[self.pivot_row[k], 0]
            factor[t] = target[k] / source[t][k] if t < count and self.residue[i, k] else 0
            for j in range(k + 1, first + count):
                target[j] -= factor[t] * source[t][j]
        for j in range(first + count, self.width):
            target[j] -= (factor[0] * source[0][j] + factor[1] * source[1][j]) + (
                factor[2] * source[2][j] + factor[3] * source[3][j]
            )

    cdef int64_t largest(self, int64_t i) noexcept nogil:
        cdef int64_t j, best = -1
        cdef double size, best_size = -1
        for j in range(self.rank, self.width):
            if self.residue[i, j] == 0:
                self.value[i, j] = 0
                continue
            self.value[i, j] = difference(self.value[i, j], 0)
            size = fabs(self.value[i, j]) * self.weight[self.column[j]]
            if best < 0 or size > best_size:
                best, best_size = j, size
        return best

    cdef void swap(self, int64_t a, int64_t b) noexcept nogil:
        cdef int64_t i
        self.column[a], self.column[b] = self.column[b], self.column[a]
        for i in range(self.height):
            self.value[i, a], self.value[i, b] = self.value[i, b], self.value[i, a]
            self.residue[i, a], self.residue[i, b] = self.residue[i, b], self.residue[i, a]
        for i in range(self.rank):
            self.unit_rows[a, i], self.unit_rows[b, i] = self.unit_rows[b, i], self.unit_rows[a, i]

    cdef void pivot_in(self, int64_t i) noexcept nogil:
        cdef int64_t j = self.largest(i)
        if j < 0:
            return
        self.swap(self.rank, j)
        cdef uint64_t inverse = mod_inverse(self.residue[i, self.rank], self.prime)
        for j in range(self.rank + 1, self.width):
            self.unit_rows[j, self.rank] = mod_times(self.residue[i, j], inverse, self.prime)
        self.pivot_row[self.rank] = i
        self.rank += 1


cdef tuple lines_left(Elimination state):
    """The rows and the columns with entries. The shortest rows go first, which spares some fill."""
    rows, columns = np.zeros(state.rows, dtype=np.int64), np.zeros(state.columns, dtype=np.int64)
    cdef int64_t[::1] row_length = rows, column_length = columns
    cdef int64_t k
    for k in range(state.rest.count):
        row_length[state.rest.at[k].row] += 1
        column_length[state.rest.at[k].column] += 1
    left = np.flatnonzero(rows)
    return left[np.argsort(rows[left], kind="stable")], np.flatnonzero(columns)


def eliminate_dense(Elimination state, meter):
    rows, columns = lines_left(state)
    meter.add_dense(len(rows), len(columns))
    cdef Dense dense = Dense(state, rows, columns)
    cdef int64_t i, top, bottom, first
    dense.load(state)
    for top in range(0, dense.height, BLOCK):
        checkpoint()
        bottom, first = min(top + BLOCK, dense.height), dense.rank
        with nogil:
            dense.reduce(top, bottom, 0)
            for i in range(top, bottom):
                dense.reduce(i, i + 1, first)
                dense.pivot_in(i)
    dense.unload(state)
