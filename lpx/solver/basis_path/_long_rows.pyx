# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""A sparse matrix of the long floats of `_long_floats.h`, under row operations."""

cimport cython
from cpython.mem cimport PyMem_Calloc, PyMem_Free, PyMem_Realloc
from libc.math cimport INFINITY, fabs, floor, log2
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint64_t
from libc.string cimport memcpy, memset

from lpx.solver.basis_path._long_floats cimport *

import numpy as np
from gmpy2 import to_binary

from lpx.core.clock import checkpoint

cdef enum:
    # The clock is asked after so many products of digits.
    PRODUCTS_PER_CHECKPOINT = 1 << 23
    # `to_binary` writes a type and a sign before the magnitude of an integer.
    HEADER_BYTES = 2
    NEGATIVE = 2
    # Room for the inverse of a pivot, a multiplier, and what `long_minus_inverse` needs.
    SPARE_NUMBERS = 5
    # A pivot below the threshold is taken if it costs so many times less.
    SAVING = 8
    # A pivot in a column with so many other entries causes much fill, and belongs to no mere chain.
    LONG_COLUMN = 8

DIGIT_BITS = LONG_DIGIT_BITS

cdef struct Thresholds:
    double tight, loose, sparse

# A growing array: a row's numbers in the order of their columns, or a column's row numbers.
cdef struct Buffer:
    char *items
    int64_t length, capacity


cdef int reserve(Buffer *buffer, int64_t count, int64_t size) except -1:
    cdef void *grown
    if count > buffer.capacity:
        grown = PyMem_Realloc(buffer.items, count * size)
        if grown == NULL:
            raise MemoryError
        buffer.items, buffer.capacity = <char *>grown, count
    return 0


@cython.final
cdef class LongRows:
    cdef Buffer *row
    # The rows that have, or once had, an entry in each column.
    cdef Buffer *column
    cdef Buffer merged, spare, work
    cdef int64_t rows, columns, size, since_checkpoint
    cdef uint64_t prime
    # The rows that no later pivot changes.
    cdef unsigned char[::1] settled
    # The entries of each column in the rows that are not settled.
    cdef int64_t[::1] count
    # The rows that the last pivot changed.
    cdef int64_t[::1] changed
    cdef readonly int digits
    cdef readonly bint has_accurate_pivots

    def __cinit__(self, int64_t rows, int64_t columns, int digits, uint64_t prime):
        self.row = <Buffer *>PyMem_Calloc(rows + columns, sizeof(Buffer))
        if self.row == NULL:
            raise MemoryError
        self.column, self.rows, self.columns = self.row + rows, rows, columns
        self.digits, self.prime, self.has_accurate_pivots = digits, prime, True
        self.size = sizeof(LongFloat) + digits * sizeof(int64_t)
        self.settled = np.zeros(rows, dtype=np.uint8)
        self.count = np.zeros(columns, dtype=np.int64)
        self.changed = np.empty(rows, dtype=np.int64)
        reserve(&self.spare, SPARE_NUMBERS, self.size)
        reserve(&self.work, WORK_SIZE(digits), sizeof(int64_t))
        memset(self.work.items, 0, WORK_SIZE(digits) * sizeof(int64_t))

    def __dealloc__(self):
        cdef int64_t k
        for k in range(self.rows + self.columns):
            PyMem_Free(self.row[k].items)
        PyMem_Free(self.row)
        PyMem_Free(self.merged.items)
        PyMem_Free(self.spare.items)
        PyMem_Free(self.work.items)

    cdef inline LongFloat *at(self, Buffer *buffer, int64_t k) noexcept:
        return <LongFloat *>(buffer.items + k * self.size)

    cdef LongFloat *find(self, int64_t i, int64_t j) noexcept:
        """The entry in row i and column j, or NULL."""
        cdef int64_t low = 0, high = self.row[i].length, middle
        while low < high:
            middle = (low + high) // 2
            if self.at(self.row + i, middle).column < j:
                low = middle + 1
            else:
                high = middle
        if low < self.row[i].length and self.at(self.row + i, low).column == j:
            return self.at(self.row + i, low)
        return NULL

    cdef int note_entry(self, int64_t i, int64_t j) except -1:
        cdef Buffer *rows = self.column + j
        if rows.length == rows.capacity:
            reserve(rows, 2 * rows.length + 2, sizeof(int32_t))
        (<int32_t *>rows.items)[rows.length] = i
        rows.length += 1
        self.count[j] += 1
        return 0

    cdef int spend(self, int64_t operations) except -1:
        self.since_checkpoint += operations * self.digits * self.digits
        if self.since_checkpoint > PRODUCTS_PER_CHECKPOINT:
            self.since_checkpoint = 0
            checkpoint()
        return 0

    cdef int convert(self, LongFloat *out, object value, uint64_t residue) except -1:
        numerator, denominator = value.numerator, value.denominator
        cdef int64_t bits = numerator.bit_length() - denominator.bit_length()
        # The quotient then has `digits` or `digits` + 1 digits.
        cdef int64_t shift = <int64_t>floor(<double>bits / LONG_DIGIT_BITS) - self.digits + 1
        if shift < 0:
            numerator <<= -shift * LONG_DIGIT_BITS
        else:
            denominator <<= shift * LONG_DIGIT_BITS
        cdef bytes binary = to_binary(numerator // denominator)
        cdef const unsigned char *raw = binary
        long_from_bytes(
            out, self.digits, -1 if raw[1] == NEGATIVE else 1, raw + HEADER_BYTES,
            len(binary) - HEADER_BYTES, shift, residue, <int64_t *>self.work.items,
        )
        return 0

    def load(self, const int64_t[::1] start, const int64_t[::1] column, object[:] value,
             const uint64_t[::1] residue):
        cdef int64_t i, k
        cdef LongFloat *number
        cdef LongFloat *last = NULL
        for i in range(self.rows):
            self.row[i].length = start[i + 1] - start[i]
            reserve(self.row + i, self.row[i].length, self.size)
            for k in range(start[i], start[i + 1]):
                number = self.at(self.row + i, k - start[i])
                if k and value[k] is value[k - 1]:
                    memcpy(number, last, self.size)
                else:
                    self.convert(number, value[k], residue[k])
                number.column, last = column[k], number
                self.note_entry(i, column[k])
            self.spend(self.row[i].length)

    def copy(self):
        cdef LongRows other = LongRows(self.rows, self.columns, self.digits, self.prime)
        cdef int64_t i, k
        for i in range(self.rows):
            other.row[i].length = self.row[i].length
            reserve(other.row + i, self.row[i].length, self.size)
            for k in range(self.row[i].length):
                memcpy(other.at(other.row + i, k), self.at(self.row + i, k), self.size)
                other.note_entry(i, self.at(self.row + i, k).column)
        return other

    cdef int subtract(self, int64_t i, int64_t source, LongFloat *factor) except -1:
        """Row i minus `factor` times the row `source`."""
        cdef Buffer *target = self.row + i
        cdef int64_t k = 0, length = 0, p
        cdef int factor_digits = long_length(factor, self.digits)
        cdef LongFloat *a
        cdef LongFloat *b
        cdef LongFloat *out
        reserve(&self.merged, target.length + self.row[source].length, self.size)
        for p in range(self.row[source].length):
            b, a = self.at(self.row + source, p), NULL
            while k < target.length and self.at(target, k).column < b.column:
                memcpy(self.at(&self.merged, length), self.at(target, k), self.size)
                k, length = k + 1, length + 1
            if k < target.length and self.at(target, k).column == b.column:
                a, k = self.at(target, k), k + 1
            out = self.at(&self.merged, length)
            long_minus_product(
                out, a, factor, b, self.digits, factor_digits, self.prime,
                <int64_t *>self.work.items,
            )
            if not out.residue:
                self.count[b.column] -= 1
                continue
            out.column, length = b.column, length + 1
            if a == NULL:
                self.note_entry(i, b.column)
        memcpy(self.at(&self.merged, length), self.at(target, k), (target.length - k) * self.size)
        target.length = length + target.length - k
        reserve(target, target.length, self.size)
        memcpy(target.items, self.merged.items, target.length * self.size)
        return self.spend(self.row[source].length)

    cdef int64_t pivot(self, int64_t source, int64_t j, bint settles) except -1:
        """Clear column j outside the row `source`. Returns the number of `changed` rows."""
        cdef LongFloat *inverse = self.at(&self.spare, 0)
        cdef LongFloat *factor = self.at(&self.spare, 1)
        cdef int64_t *work = <int64_t *>self.work.items
        cdef int32_t *rows = <int32_t *>self.column[j].items
        cdef int64_t k, count = 0
        cdef LongFloat *entry
        if not long_is_accurate(self.find(source, j)):
            self.has_accurate_pivots = False
            return 0
        if self.count[j] > 1:
            long_minus_inverse(
                inverse, self.find(source, j), self.digits, self.prime,
                <char *>self.at(&self.spare, 2), work,
            )
        for k in range(self.column[j].length):
            entry = NULL if rows[k] == source or self.settled[rows[k]] else self.find(rows[k], j)
            if entry != NULL:
                long_minus_product(
                    factor, NULL, entry, inverse, self.digits, long_length(entry, self.digits),
                    self.prime, work,
                )
                self.subtract(rows[k], source, factor)
                self.changed[count], count = rows[k], count + 1
        rows[0], self.column[j].length = source, 1
        if settles:
            self.settled[source] = True
            for k in range(self.row[source].length):
                self.count[self.at(self.row + source, k).column] -= 1
        return count

    def exchange(self, int64_t i, int64_t j, bint settles):
        return np.asarray(self.changed)[: self.pivot(i, j, settles)].copy()

    cdef inline double weighted(self, LongFloat *entry, const double *log2_weight) noexcept:
        return long_rough_log2(entry) + log2_weight[entry.column]

    cdef LongFloat *largest(self, int64_t i, const double *log2_weight) noexcept:
        """The row's largest entry after weighting, or NULL if none has a positive weight."""
        cdef LongFloat *best = NULL
        cdef double most = -INFINITY, size
        cdef int64_t k
        for k in range(self.row[i].length):
            size = self.weighted(self.at(self.row + i, k), log2_weight)
            if size > most:
                best, most = self.at(self.row + i, k), size
        return best

    def largest_ratios(self, const int64_t[::1] rows, const int64_t[::1] basic,
                       const double[::1] log2_weight, int64_t[::1] column, double[::1] log2_ratio):
        cdef int64_t k, i
        cdef LongFloat *best
        for k in range(rows.shape[0]):
            i = rows[k]
            best = self.largest(i, &log2_weight[0])
            column[i] = best.column
            log2_ratio[i] = self.weighted(best, &log2_weight[0])
            log2_ratio[i] -= self.weighted(self.find(i, basic[i]), &log2_weight[0])

    cdef int64_t sparsest_pivot(self, int64_t i, const double *log2_weight,
                                Thresholds *bits) noexcept:
        """The column of a pivot in row i, by threshold pivoting, or -1 if there is none."""
        cdef LongFloat *entry = self.largest(i, log2_weight)
        if entry == NULL:
            return -1
        cdef int64_t best = entry.column, least_cost = self.count[best] - 1, cost, k
        cdef double largest = self.weighted(entry, log2_weight), deficit
        cdef double threshold = bits.tight if least_cost < LONG_COLUMN else bits.loose
        for k in range(self.row[i].length):
            entry = self.at(self.row + i, k)
            cost = self.count[entry.column] - 1
            deficit = largest - self.weighted(entry, log2_weight)
            if deficit > threshold:
                cost = cost * SAVING if deficit < bits.sparse else least_cost
            if cost < least_cost:
                best, least_cost = entry.column, cost
        return best

    def choose_basis(self, const double[::1] log2_weight, thresholds,
                     const unsigned char[::1] settles):
        cdef Thresholds bits = Thresholds(thresholds.tight, thresholds.loose, thresholds.sparse)
        chosen = np.full(self.rows - 1, -1)
        cdef int64_t[::1] basic = chosen, waiting = np.arange(self.rows - 1)
        cdef int64_t remaining = self.rows - 1, limit = 0, least, markowitz, count, i, j, k
        while remaining:
            count, remaining, least = remaining, 0, INT64_MAX
            for k in range(count):
                i = waiting[k]
                j = self.sparsest_pivot(i, &log2_weight[0], &bits)
                if j < 0:
                    continue
                markowitz = (self.row[i].length - 1) * (self.count[j] - 1)
                if markowitz > limit:
                    waiting[remaining], least = i, min(least, markowitz)
                    remaining += 1
                    continue
                basic[i] = j
                self.pivot(i, j, settles[j])
                if not self.has_accurate_pivots:
                    return None
            limit = least + least // 4 if remaining else 0
        return chosen

    def largest_error(self, const int64_t[::1] rows, const double[::1] log2_row_weight,
                      const double[::1] log2_weight):
        cdef double most = -INFINITY, size
        cdef int64_t i, k
        cdef LongFloat *entry
        for i in range(rows.shape[0]):
            for k in range(self.row[rows[i]].length):
                entry = self.at(self.row + rows[i], k)
                if not long_is_accurate(entry):
                    size = long_log2_error(entry) + log2_row_weight[i] + log2_weight[entry.column]
                    most = size if size > most else most
        return most

    def log2_sizes(self, const int64_t[::1] rows, const int64_t[::1] columns):
        sizes = np.empty(rows.shape[0])
        cdef double[::1] size = sizes
        cdef int64_t i
        for i in range(rows.shape[0]):
            size[i] = long_rough_log2(self.find(rows[i], columns[i]))
        return sizes

    def rounded(self, const int64_t[::1] rows):
        cdef int64_t total = 0, i, k
        cdef LongFloat *entry
        for i in range(rows.shape[0]):
            total += self.row[rows[i]].length
        arrays = np.empty(total, np.int64), np.empty(total, np.int64), *np.empty((2, total))
        cdef int64_t[::1] position = arrays[0], column = arrays[1]
        cdef double[::1] sign = arrays[2], log2_size = arrays[3]
        total = 0
        for i in range(rows.shape[0]):
            for k in range(self.row[rows[i]].length):
                entry = self.at(self.row + rows[i], k)
                position[total], column[total] = i, entry.column
                sign[total] = -1 if long_leading(entry) < 0 else 1
                log2_size[total] = log2(fabs(long_leading(entry)))
                log2_size[total] += <double>LONG_DIGIT_BITS * entry.exponent
                if not long_is_accurate(entry):
                    log2_size[total] = max(log2_size[total], long_log2_error(entry))
                total += 1
        return arrays
