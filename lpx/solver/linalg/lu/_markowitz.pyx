# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Sparse elimination by Markowitz's rule with threshold pivoting, until the rest is dense.

The Markowitz cost of an entry is (r − 1)(c − 1), for r entries in its row and c in its column. The
pivot is the cheapest in a few of the shortest *lines*, which are rows and columns. It must be at
least `threshold` times the largest entry of its row, after weighting the columns. An entry is
dropped exactly when its residue is zero.
"""

from cpython.mem cimport PyMem_Calloc, PyMem_Free, PyMem_Realloc
from libc.math cimport fabs
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint64_t

import numpy as np

from lpx.core.clock import checkpoint

from lpx.solver.linalg.lu._entries cimport Entries, Entry, append, difference, reserve, to_bytes
from lpx.solver.linalg._modular cimport mod_inverse, mod_minus, mod_times

cdef enum:
    # Looking at more than a few of the shortest lines hardly lessens the fill.
    LINES_SEARCHED = 4
    # The dense kernel is faster once one entry in so many is filled, beyond a few rows.
    DENSE_SHARE = 4
    DENSE_ROWS = 32
    WORK_PER_CHECKPOINT = 1_000_000


ctypedef struct Column:
    # The rows with an entry in this column, and some whose entry has since been removed.
    int32_t *rows
    int32_t listed, room, count


cdef class Buckets:
    """Rows or columns in doubly linked lists by their number of entries. 0 means in no list."""

    cdef int32_t[::1] first, following, preceding, key

    def __init__(self, int64_t lines, int64_t longest):
        self.first = np.full(longest + 1, -1, dtype=np.int32)
        self.following, self.preceding, self.key = np.zeros((3, lines), dtype=np.int32)

    cdef void move(self, int32_t line, int32_t count) noexcept:
        cdef int32_t before = self.preceding[line], after = self.following[line]
        if self.key[line]:
            if before >= 0:
                self.following[before] = after
            else:
                self.first[self.key[line]] = after
            if after >= 0:
                self.preceding[after] = before
        self.key[line] = count
        if count:
            after = self.first[count]
            self.preceding[line], self.following[line], self.first[count] = -1, after, line
            if after >= 0:
                self.preceding[after] = line


cdef class Active:
    """The active submatrix, which is not eliminated yet: entries by row, and patterns by column."""

    cdef Entries *row
    cdef Column *column
    cdef int64_t rows, columns, nonzeros, rows_left, columns_left, work, best_cost
    cdef Entries pivots, lower, upper, rest
    cdef Entry best
    cdef Buckets row_buckets, column_buckets
    cdef const double[::1] weight
    cdef double[::1] largest
    cdef int32_t[::1] in_pivot_row
    cdef int64_t[::1] met
    cdef double threshold
    cdef uint64_t prime

    def __init__(self, const Entry[::1] entries, int64_t rows, weight, threshold, prime):
        cdef int64_t k, columns = len(weight)
        self.row = <Entries *>PyMem_Calloc(rows + 1, sizeof(Entries))
        self.column = <Column *>PyMem_Calloc(columns + 1, sizeof(Column))
        if self.row == NULL or self.column == NULL:
            raise MemoryError
        self.rows, self.columns = rows, columns
        self.weight, self.threshold, self.prime = weight, threshold, prime
        self.row_buckets = Buckets(rows, max(rows, columns))
        self.column_buckets = Buckets(columns, max(rows, columns))
        self.largest = np.zeros(rows)
        self.in_pivot_row = np.full(columns, -1, dtype=np.int32)
        self.met = np.zeros(columns, dtype=np.int64)
        for k in range(entries.shape[0]):
            self.insert(entries[k])
        for k in range(rows):
            self.rows_left += 1
            self.row_changed(k)
        for k in range(columns):
            self.columns_left += 1
            self.column_changed(k)

    def __dealloc__(self):
        cdef int64_t k
        for k in range(self.rows):
            PyMem_Free(self.row[k].at)
        for k in range(self.columns):
            PyMem_Free(self.column[k].rows)
        PyMem_Free(self.row)
        PyMem_Free(self.column)
        PyMem_Free(self.pivots.at)
        PyMem_Free(self.lower.at)
        PyMem_Free(self.upper.at)
        PyMem_Free(self.rest.at)

    cdef inline int insert(self, Entry entry) except -1:
        cdef Column *column = &self.column[entry.column]
        cdef void *grown
        append(&self.row[entry.row], entry)
        if column.listed == column.room:
            grown = PyMem_Realloc(column.rows, (2 * column.room + 4) * sizeof(int32_t))
            if grown == NULL:
                raise MemoryError
            column.rows, column.room = <int32_t *>grown, 2 * column.room + 4
        column.rows[column.listed] = entry.row
        column.listed += 1
        column.count += 1
        self.nonzeros += 1
        return 0

    cdef void row_changed(self, int32_t i) noexcept:
        self.largest[i] = -1
        self.row_buckets.move(i, self.row[i].count)
        self.rows_left -= self.row[i].count == 0

    cdef void column_changed(self, int32_t j) noexcept:
        self.column_buckets.move(j, self.column[j].count)
        self.columns_left -= self.column[j].count == 0

    cdef Entry *find(self, int32_t i, int32_t j) noexcept:
        cdef int64_t k
        for k in range(self.row[i].count):
            if self.row[i].at[k].column == j:
                return &self.row[i].at[k]
        return NULL

    cdef inline double size(self, Entry *entry) noexcept:
        return fabs(entry.value) * self.weight[entry.column]

    cdef bint consider(self, Entry *entry) noexcept:
        """Keep the entry if it is the best so far. Return whether it may be a pivot at all."""
        cdef Entries *row = &self.row[entry.row]
        cdef int64_t k, cost = (row.count - 1) * (self.column[entry.column].count - 1)
        if self.largest[entry.row] < 0:
            self.largest[entry.row] = 0
            for k in range(row.count):
                if self.size(&row.at[k]) > self.largest[entry.row]:
                    self.largest[entry.row] = self.size(&row.at[k])
        if self.size(entry) < self.threshold * self.largest[entry.row]:
            return False
        if cost < self.best_cost or (
            cost == self.best_cost
            and self.size(entry) * self.largest[self.best.row]
            > self.size(&self.best) * self.largest[entry.row]
        ):
            self.best, self.best_cost = entry[0], cost
        return True

    cdef bint consider_column(self, int32_t j) noexcept:
        cdef Column *column = &self.column[j]
        cdef Entry *entry
        cdef int32_t k, kept = 0
        cdef bint usable = False
        for k in range(column.listed):
            entry = self.find(column.rows[k], j)
            if entry != NULL:
                column.rows[kept] = column.rows[k]
                kept += 1
                usable |= self.consider(entry)
        column.listed = kept
        return usable

    cdef void choose(self) noexcept:
        cdef int64_t k, count, searched = 0
        cdef int32_t line, following
        self.best_cost = INT64_MAX
        for count in range(1, max(self.rows, self.columns) + 1):
            line = self.column_buckets.first[count]
            while line >= 0 and searched < LINES_SEARCHED and self.best_cost > (count - 1) ** 2:
                following = self.column_buckets.following[line]
                if self.consider_column(line):
                    searched += 1
                else:
                    # No entry passes the threshold, so skip the column until it changes.
                    self.column_buckets.move(line, 0)
                line = following
            line = self.row_buckets.first[count]
            while line >= 0 and searched < LINES_SEARCHED and self.best_cost > count * (count - 1):
                for k in range(count):
                    self.consider(&self.row[line].at[k])
                searched += 1
                line = self.row_buckets.following[line]
            if searched >= LINES_SEARCHED or self.best_cost <= count * count:
                return

    cdef inline void remove(self, Entries *row, Entry *entry) noexcept:
        self.column[entry.column].count -= 1
        self.nonzeros -= 1
        row.count -= 1
        entry[0] = row.at[row.count]

    cdef int subtract(self, int32_t i, Entries *source, double factor, uint64_t residue) except -1:
        """Subtract a multiple of the pivot row from row i. `in_pivot_row` indexes its entries."""
        cdef Entries *row = &self.row[i]
        cdef Entry *entry
        cdef Entry *term
        cdef int64_t k
        self.work += row.count + source.count
        for k in range(row.count - 1, -1, -1):
            entry = &row.at[k]
            if self.in_pivot_row[entry.column] < 0:
                continue
            term = &source.at[self.in_pivot_row[entry.column]]
            self.met[entry.column] = self.work
            entry.value = difference(entry.value, factor * term.value)
            entry.residue = mod_minus(
                entry.residue, mod_times(residue, term.residue, self.prime), self.prime
            )
            if entry.residue == 0:
                self.remove(row, entry)
        for k in range(source.count):
            term = &source.at[k]
            if self.met[term.column] != self.work:
                self.insert(Entry(
                    i,
                    term.column,
                    difference(0, factor * term.value),
                    self.prime - mod_times(residue, term.residue, self.prime),
                ))
        self.row_changed(i)
        return 0

    cdef int eliminate(self, Entry pivot) except -1:
        cdef Entries *source = &self.row[pivot.row]
        cdef Column *column = &self.column[pivot.column]
        cdef uint64_t inverse = mod_inverse(pivot.residue, self.prime)
        cdef Entry *found
        cdef Entry entry
        cdef int64_t k
        append(&self.pivots, pivot)
        self.remove(source, self.find(pivot.row, pivot.column))
        for k in range(source.count):
            append(&self.upper, source.at[k])
            self.in_pivot_row[source.at[k].column] = k
        for k in range(column.listed):
            found = self.find(column.rows[k], pivot.column)
            if found != NULL:
                entry = found[0]
                append(&self.lower, entry)
                self.remove(&self.row[entry.row], found)
                self.subtract(
                    entry.row,
                    source,
                    entry.value / pivot.value,
                    mod_times(entry.residue, inverse, self.prime),
                )
        while source.count:
            k = source.at[source.count - 1].column
            self.remove(source, &source.at[source.count - 1])
            self.in_pivot_row[k] = -1
            self.column_changed(k)
        self.row_changed(pivot.row)
        self.column_changed(pivot.column)
        return 0

    cdef bint is_dense(self) noexcept:
        return (
            min(self.rows_left, self.columns_left) > DENSE_ROWS
            and self.nonzeros * DENSE_SHARE > self.rows_left * self.columns_left
        )


def eliminate_sparse(entries, rows, weight, threshold, prime, meter):
    cdef Active active = Active(entries, rows, weight, threshold, prime)
    cdef int64_t i, k, checked = 0
    while active.nonzeros and not active.is_dense():
        active.choose()
        active.eliminate(active.best)
        if active.work > checked + WORK_PER_CHECKPOINT:
            checkpoint()
            meter.add_sparse(active.work - checked, 0)
            checked = active.work
    meter.add_sparse(active.work - checked, active.lower.count + active.upper.count)
    reserve(&active.rest, active.nonzeros)
    for i in range(active.rows):
        for k in range(active.row[i].count):
            append(&active.rest, active.row[i].at[k])
    return (
        to_bytes(&active.pivots),
        to_bytes(&active.lower),
        to_bytes(&active.upper),
        to_bytes(&active.rest),
    )
