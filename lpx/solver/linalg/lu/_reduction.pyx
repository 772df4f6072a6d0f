# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""The left-looking step of sparse LU: new columns are reduced by the pivots so far.

That is a solve with I + L D⁻¹ for each sparse column, which visits only the pivots that it reaches.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport free, malloc

import numpy as np

from lpx.core.clock import checkpoint

from lpx.solver.linalg._modular cimport mod_reduce, mod_times, uint128
from lpx.solver.linalg.lu._elimination cimport Elimination, Entry, difference, put, reserve

cdef extern from * nogil:
    int lowest_bit "__builtin_ctzll"(uint64_t word)

cdef enum:
    WORK_PER_CHECKPOINT = 1_000_000


# A row's place in the work vector.
ctypedef struct Cell:
    double value
    uint64_t residue
    int32_t touched
    # The row's pivot, or -1.
    int32_t pivot


@cython.final
cdef class Reduction:
    """The matrix, the factor L, and the work vector of one column."""

    cdef Elimination result
    cdef const int64_t[::1] matrix_start, matrix_index, start, pivot_row
    cdef const int32_t[::1] index
    cdef const double[::1] matrix_value, lower_value, inverse_value
    cdef const uint64_t[::1] matrix_residue, lower_residue, inverse_residue
    cdef Cell *cell
    # The first `count` of `rows` are those that the column has touched.
    cdef int32_t[::1] rows
    cdef int64_t count, operations
    # A bit set of the pivots still to apply, and one of its nonzero words.
    cdef uint64_t[::1] waiting, waiting_words

    def __init__(self, Elimination result, lu):
        matrix, lower, rows = lu.matrix, lu.lower, result.rows
        self.result = result
        self.matrix_start, self.matrix_index = matrix.exact.start, matrix.exact.index
        self.matrix_value, self.matrix_residue = matrix.values, matrix.residues
        self.start, self.index = lower.start, lower.index
        self.lower_value, self.lower_residue = lower.value, lower.residue
        self.inverse_value, self.inverse_residue = lu.inverse_value, lu.inverse_residue
        self.pivot_row, self.rows = lu.rows, np.empty(rows + 1, dtype=np.int32)
        self.waiting = np.zeros(lu.rank // 64 + 1, dtype=np.uint64)
        self.waiting_words = np.zeros(lu.rank // 64**2 + 1, dtype=np.uint64)
        self.cell = <Cell *>malloc(result.rows * sizeof(Cell))
        if self.cell == NULL:
            raise MemoryError
        cdef const int64_t[::1] pivot_of_row = lu.pivot_of_row
        cdef int64_t i
        for i in range(result.rows):
            self.cell[i] = Cell(0, 0, False, pivot_of_row[i])

    def __dealloc__(self):
        free(self.cell)

    cdef inline void schedule(self, int64_t count) noexcept nogil:
        """Note that `rows` has grown to this count, and queue the new rows' pivots."""
        cdef int64_t t, k
        for t in range(self.count, count):
            k = self.cell[self.rows[t]].pivot
            if k >= 0 and self.start[k] < self.start[k + 1]:
                self.waiting[k >> 6] |= <uint64_t>1 << (k & 63)
                self.waiting_words[k >> 12] |= <uint64_t>1 << (k >> 6 & 63)
        self.count = count

    cdef inline void apply(self, int64_t k) noexcept nogil:
        """Subtract the multiple of column k of L that pivot k calls for."""
        cdef Cell *cell = &self.cell[self.pivot_row[k]]
        if cell.residue == 0:
            return
        cdef uint64_t prime = self.result.prime
        cdef uint64_t multiple = prime - mod_times(cell.residue, self.inverse_residue[k], prime)
        cdef double factor = cell.value * self.inverse_value[k]
        cdef int64_t t, count = self.count
        self.operations += self.start[k + 1] - self.start[k]
        for t in range(self.start[k], self.start[k + 1]):
            cell, self.rows[count] = &self.cell[self.index[t]], self.index[t]
            count += 1 - cell.touched
            cell.touched = True
            cell.value = difference(cell.value, factor * self.lower_value[t])
            cell.residue = mod_reduce(
                <uint128>multiple * self.lower_residue[t] + cell.residue, prime
            )
            if cell.residue == 0:
                cell.value = 0
        self.schedule(count)

    cdef void solve(self, int64_t j) noexcept nogil:
        cdef int64_t t, i, group, word, k, first = self.matrix_start[j]
        for t in range(first, self.matrix_start[j + 1]):
            self.rows[t - first] = i = self.matrix_index[t]
            self.cell[i] = Cell(
                self.matrix_value[t], self.matrix_residue[t], True, self.cell[i].pivot
            )
        self.schedule(self.matrix_start[j + 1] - first)
        for group in range(self.waiting_words.shape[0]):
            while self.waiting_words[group]:
                word = 64 * group + lowest_bit(self.waiting_words[group])
                while self.waiting[word]:
                    k = 64 * word + lowest_bit(self.waiting[word])
                    self.waiting[word] &= self.waiting[word] - 1
                    self.apply(k)
                self.waiting_words[group] &= self.waiting_words[group] - 1

    cdef int flush(self, int32_t column) except -1 nogil:
        cdef int64_t k
        cdef Cell *cell
        reserve(&self.result.upper, self.count)
        reserve(&self.result.rest, self.count)
        for k in range(self.count):
            cell = &self.cell[self.rows[k]]
            if cell.residue:
                put(
                    &self.result.rest if cell.pivot < 0 else &self.result.upper,
                    Entry(self.rows[k], column, cell.value, cell.residue),
                )
            cell[0] = Cell(0, 0, False, cell.pivot)
        self.count = 0
        return 0


def load_reduced(Elimination result, lu, const int64_t[::1] columns):
    cdef Reduction reduction = Reduction(result, lu)
    cdef int64_t k = 0, stored
    while k < columns.shape[0]:
        checkpoint()
        reduction.operations, stored = 0, result.upper.count + result.rest.count
        with nogil:
            while k < columns.shape[0] and reduction.operations < WORK_PER_CHECKPOINT:
                reduction.solve(columns[k])
                reduction.flush(k)
                k += 1
        lu.meter.add_sparse(reduction.operations, result.upper.count + result.rest.count - stored)
