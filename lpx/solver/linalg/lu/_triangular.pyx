# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Triangular solves with LU factors, for FTRAN and BTRAN, in doubles or in residues.

Both factors are stored by pivot. Column k of L has the entries below pivot k, by row, and column k
of U those above it, by pivot. Neither is divided by the pivots D: the matrix is (L + D) D⁻¹ (D + U).
"""

from cpython.mem cimport PyMem_Free
from libc.stdint cimport int32_t, int64_t, uint64_t

import numpy as np

from lpx.core.clock import checkpoint

from lpx.solver.linalg.lu._entries cimport Entries, Entry, append, difference, to_bytes
from lpx.solver.linalg._modular cimport mod_inverse, mod_minus, mod_times

cdef extern from *:
    int lowest_bit "__builtin_ctzll"(uint64_t word)

ctypedef fused Number:
    double
    uint64_t

cdef enum:
    COLUMNS_PER_CHECKPOINT = 16


cdef inline Number times(Number a, Number b, uint64_t prime) noexcept:
    if Number is double:
        return a * b
    else:
        return mod_times(a, b, prime)


cdef inline Number minus_product(Number a, Number b, Number c, uint64_t prime) noexcept:
    if Number is double:
        return a - b * c
    else:
        return mod_minus(a, mod_times(b, c, prime), prime)


def scatter(
    Number[::1] x,
    const int64_t[::1] position,
    const int64_t[::1] start,
    const int32_t[::1] index,
    const Number[::1] value,
    const Number[::1] inverse,
    int64_t first,
    int64_t stop,
    uint64_t prime,
):
    cdef int64_t t, k = first, step = 1 if stop > first else -1
    cdef Number factor
    while k != stop:
        if x[position[k]] != 0:
            factor = times(x[position[k]], inverse[k], prime)
            for t in range(start[k], start[k + 1]):
                x[index[t]] = minus_product(x[index[t]], value[t], factor, prime)
            if step < 0:
                x[position[k]] = factor
        k += step


def gather(
    Number[::1] x,
    const int64_t[::1] position,
    const int64_t[::1] start,
    const int32_t[::1] index,
    const Number[::1] value,
    const Number[::1] inverse,
    int64_t first,
    int64_t stop,
    uint64_t prime,
):
    cdef int64_t t, k = first, step = 1 if stop > first else -1
    cdef Number total
    while k != stop:
        total = x[position[k]] if step > 0 else 0
        for t in range(start[k], start[k + 1]):
            total = minus_product(total, value[t], x[index[t]], prime)
        if step > 0:
            x[position[k]] = times(total, inverse[k], prime)
        elif Number is double:
            x[position[k]] += total * inverse[k]
        else:
            x[position[k]] = minus_product(x[position[k]], total, prime - inverse[k], prime)
        k += step


def inverses(const uint64_t[:] residues, uint64_t prime):
    result = np.empty(residues.shape[0], dtype=np.uint64)
    cdef uint64_t[::1] inverse = result
    cdef int64_t k
    for k in range(residues.shape[0]):
        inverse[k] = mod_inverse(residues[k], prime)
    return result


cdef class Column:
    """The work vector of a sparse solve with L. `waiting` is a bit set of the pivots to apply."""

    cdef double[::1] value
    cdef uint64_t[::1] residue, waiting
    cdef const int64_t[::1] pivot_of_row
    cdef int64_t[::1] rows
    cdef unsigned char[::1] present
    cdef int64_t count
    cdef Entries result

    def __init__(self, pivot_of_row):
        self.pivot_of_row = pivot_of_row
        self.value = np.zeros(len(pivot_of_row))
        self.residue = np.zeros(len(pivot_of_row), dtype=np.uint64)
        self.waiting = np.zeros(len(pivot_of_row) // 64 + 1, dtype=np.uint64)
        self.rows = np.empty(len(pivot_of_row), dtype=np.int64)
        self.present = np.zeros(len(pivot_of_row), dtype=np.uint8)

    def __dealloc__(self):
        PyMem_Free(self.result.at)

    cdef inline void subtract(self, int64_t i, double value, uint64_t residue, uint64_t p) noexcept:
        cdef int64_t pivot
        if not self.present[i]:
            self.present[i] = True
            self.rows[self.count] = i
            self.count += 1
            if self.pivot_of_row[i] >= 0:
                pivot = self.pivot_of_row[i]
                self.waiting[pivot >> 6] |= <uint64_t>1 << (pivot & 63)
        self.residue[i] = mod_minus(self.residue[i], residue, p)
        self.value[i] = difference(self.value[i], value) if self.residue[i] else 0

    cdef int flush(self, int64_t column) except -1:
        cdef int64_t k, i
        for k in range(self.count):
            i = self.rows[k]
            if self.residue[i]:
                append(&self.result, Entry(i, column, self.value[i], self.residue[i]))
            self.value[i], self.residue[i], self.present[i] = 0, 0, False
        self.count = 0
        return 0


def reduce_columns(
    const Entry[::1] entries,
    const int64_t[::1] pivot_of_row,
    const int64_t[::1] pivot_row,
    const int64_t[::1] start,
    const int32_t[::1] index,
    const double[::1] value,
    const uint64_t[::1] residue,
    const double[::1] inverse_value,
    const uint64_t[::1] inverse_residue,
    uint64_t prime,
    meter,
):
    cdef Column column = Column(pivot_of_row)
    cdef int64_t e, word, k, t, i, words = pivot_row.shape[0] // 64 + 1
    cdef int64_t operations = 0, counted = 0
    cdef double factor
    cdef uint64_t multiple
    for e in range(entries.shape[0]):
        column.subtract(entries[e].row, -entries[e].value, prime - entries[e].residue, prime)
        if e + 1 < entries.shape[0] and entries[e + 1].column == entries[e].column:
            continue
        for word in range(words):
            while column.waiting[word]:
                k = 64 * word + lowest_bit(column.waiting[word])
                column.waiting[word] &= column.waiting[word] - 1
                i = pivot_row[k]
                if column.residue[i] == 0:
                    continue
                factor = column.value[i] * inverse_value[k]
                multiple = mod_times(column.residue[i], inverse_residue[k], prime)
                operations += start[k + 1] - start[k]
                for t in range(start[k], start[k + 1]):
                    column.subtract(
                        index[t], factor * value[t], mod_times(multiple, residue[t], prime), prime
                    )
        column.flush(entries[e].column)
        if entries[e].column % COLUMNS_PER_CHECKPOINT == 0:
            checkpoint()
            meter.add_sparse(operations, column.result.count - counted)
            operations, counted = 0, column.result.count
    meter.add_sparse(operations, column.result.count - counted)
    return to_bytes(&column.result)
