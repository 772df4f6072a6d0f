# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""Sparse elimination by Markowitz's rule with threshold pivoting, until the rest is dense.

The Markowitz cost of an entry is (r − 1)(c − 1), for r entries in its row and c in its column.
The cheapest entry in a few of the shortest *lines*, which are rows and columns, gives the pivot's
column. That cost only bounds the fill, so within the column the row of least true fill is taken
(minimum local fill). On a symmetric pattern that tends to keep to the diagonal.

A pivot must be at least `threshold` times the largest entry of its row, after weighting the
columns. An entry is dropped exactly when its residue is zero.
"""

cimport cython
from libc.math cimport fabs
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint64_t
from libc.stdlib cimport calloc, free, realloc

import numpy as np

from lpx.core.clock import checkpoint

from lpx.solver.linalg._modular cimport mod_inverse, mod_reduce, mod_times, uint128
from lpx.solver.linalg.lu._elimination cimport (
    Elimination, Entries, Entry, difference, put, reserve
)

cdef enum:
    # Looking at more than a few of the shortest lines hardly lessens the fill.
    LINES_SEARCHED = 2
    # After so many columns without a stable entry only rows are searched, which always have one.
    MOST_REFUSED = 8
    # Up to this Markowitz cost, counting the true fill takes longer than the fill would.
    SMALL_COST = 4
    # The dense kernel takes over once this share is filled, beyond a few rows. It is faster, but
    # fills in the rest, and every solve with the factors pays for that.
    DENSE_PERCENT = 70
    DENSE_ROWS = 32
    WORK_PER_CHECKPOINT = 1_000_000


ctypedef struct Column:
    # The rows with an entry in this column, and some whose entry has since been removed.
    int32_t *rows
    int32_t listed, room, count


cdef inline int make_room(Column *column, int32_t room) except -1 nogil:
    cdef void *grown = realloc(column.rows, room * sizeof(int32_t))
    if grown == NULL:
        raise MemoryError
    column.rows, column.room = <int32_t *>grown, room
    return 0


@cython.final
cdef class Buckets:
    """Rows or columns in doubly linked lists by their number of entries. 0 means in no list."""

    cdef int32_t[::1] first, following, preceding, key

    def __init__(self, int64_t lines, int64_t longest):
        self.first = np.full(longest + 1, -1, dtype=np.int32)
        self.following, self.preceding, self.key = np.zeros((3, lines), dtype=np.int32)

    cdef inline void move(self, int32_t line, int32_t count) noexcept nogil:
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


@cython.final
cdef class Active:
    """The active submatrix, which is not eliminated yet: entries by row, and patterns by column."""

    cdef Elimination state
    cdef Entries *row
    cdef Column *column
    cdef int64_t rows, columns, nonzeros, rows_left, columns_left, work, best_cost
    cdef Entry best
    cdef double best_share
    cdef Buckets row_buckets, column_buckets
    cdef const double *weight
    # The largest weighted entry of each row, or -1 until it is needed.
    cdef double[::1] largest
    # The entries of the pivot row are numbered from 1. `term` has that number for each column, or
    # 0, and `place` the position of the same column in the row being updated, or -1.
    cdef int32_t[::1] term, place
    # For each column, how many rows it shares with the pivot's column. 0 between pivots.
    cdef int32_t[::1] shared
    # The columns for which that is not 0.
    cdef int32_t[::1] met
    # The number of the pivot that last updated each row, from 1, and the last pivot's block.
    cdef int32_t[::1] last_update
    cdef int64_t filled_rows, filled_columns

    def __init__(self, Elimination state):
        self.row = <Entries *>calloc(state.rows, sizeof(Entries))
        self.column = <Column *>calloc(state.columns, sizeof(Column))
        if self.row == NULL or self.column == NULL:
            raise MemoryError
        self.state, self.rows, self.columns = state, state.rows, state.columns
        self.weight = &state.weight[0]
        self.row_buckets = Buckets(self.rows, max(self.rows, self.columns))
        self.column_buckets = Buckets(self.columns, max(self.rows, self.columns))
        self.largest = np.zeros(self.rows)
        self.term, self.shared, self.met = np.zeros((3, self.columns + 1), dtype=np.int32)
        self.last_update = np.zeros(self.rows, dtype=np.int32)
        self.place = np.full(self.columns + 1, -1, dtype=np.int32)

    def __dealloc__(self):
        cdef int64_t k
        for k in range(self.rows):
            free(self.row[k].at)
        for k in range(self.columns):
            free(self.column[k].rows)
        free(self.row)
        free(self.column)

    cdef int load(self, Entries *entries) except -1 nogil:
        """Take all of these entries."""
        cdef int64_t k
        for k in range(entries.count):
            self.largest[entries.at[k].row] += 1
        for k in range(self.rows):
            reserve(&self.row[k], <int64_t>self.largest[k])
        for k in range(entries.count):
            self.insert(entries.at[k])
        entries.count, self.rows_left, self.columns_left = 0, self.rows, self.columns
        for k in range(self.rows):
            self.row_changed(k)
        for k in range(self.columns):
            self.column_changed(k)
        return 0

    cdef int unload(self, Entries *entries) except -1 nogil:
        cdef int64_t i, k
        reserve(entries, self.nonzeros)
        for i in range(self.rows):
            for k in range(self.row[i].count):
                put(entries, self.row[i].at[k])
        return 0

    cdef inline int insert(self, Entry entry) except -1 nogil:
        """Add an entry to a row that has room for it."""
        cdef Column *column = &self.column[entry.column]
        put(&self.row[entry.row], entry)
        if column.listed == column.room:
            make_room(column, 2 * column.room + 6)
        column.rows[column.listed] = entry.row
        column.listed += 1
        column.count += 1
        self.nonzeros += 1
        return 0

    cdef inline void remove(self, Entries *row, Entry *entry) noexcept nogil:
        self.column[entry.column].count -= 1
        self.nonzeros -= 1
        row.count -= 1
        entry[0] = row.at[row.count]

    cdef inline void row_changed(self, int32_t i) noexcept nogil:
        self.largest[i] = -1
        self.row_buckets.move(i, self.row[i].count)
        self.rows_left -= self.row[i].count == 0

    cdef inline void column_changed(self, int32_t j) noexcept nogil:
        self.column_buckets.move(j, self.column[j].count)
        self.columns_left -= self.column[j].count == 0

    cdef inline Entry *find(self, int32_t i, int32_t j) noexcept nogil:
        cdef int64_t k
        for k in range(self.row[i].count):
            if self.row[i].at[k].column == j:
                return &self.row[i].at[k]
        return NULL

    cdef inline double size(self, Entry *entry) noexcept nogil:
        return fabs(entry.value) * self.weight[entry.column]

    cdef inline double share(self, Entry *entry) noexcept nogil:
        """The entry's weighted size, relative to the largest in its row."""
        cdef Entries *row = &self.row[entry.row]
        cdef double largest = self.largest[entry.row]
        cdef int64_t k
        if self.state.threshold == 0:
            return 1
        if largest < 0:
            for k in range(row.count):
                largest = max(largest, self.size(&row.at[k]))
            self.largest[entry.row] = largest
        return self.size(entry) / largest if self.size(entry) < largest else 1

    cdef inline int64_t cost(self, int32_t i, int32_t j) noexcept nogil:
        return (self.row[i].count - 1) * (self.column[j].count - 1)

    cdef inline bint consider(self, Entry *entry) noexcept nogil:
        """Keep an entry within `best_cost` if it is the best. Return whether it is stable."""
        cdef int64_t cost = self.cost(entry.row, entry.column)
        cdef double share = self.share(entry)
        if share < self.state.threshold:
            return False
        if cost < self.best_cost or share > self.best_share:
            self.best, self.best_cost, self.best_share = entry[0], cost, share
        return True

    cdef inline Column *listing(self, int32_t j) noexcept nogil:
        """The column, rid of the rows that have been eliminated."""
        cdef Column *column = &self.column[j]
        cdef int32_t i, k, kept = 0
        for k in range(column.listed):
            i = column.rows[kept] = column.rows[k]
            kept += self.row[i].count > 0
        column.listed = kept
        return column

    cdef bint consider_column(self, int32_t j) noexcept nogil:
        """Return False if no entry of the column passes the threshold."""
        cdef Column *column = self.listing(j)
        cdef Entry *entry
        cdef int32_t i, k
        cdef bint usable = False
        for k in range(column.listed):
            i = column.rows[k]
            if self.cost(i, j) > self.best_cost:
                usable = True
            elif (entry := self.find(i, j)) != NULL:
                usable |= self.consider(entry)
        return usable

    cdef void consider_row(self, int32_t i) noexcept nogil:
        cdef int64_t k
        for k in range(self.row[i].count):
            if self.cost(i, self.row[i].at[k].column) <= self.best_cost:
                self.consider(&self.row[i].at[k])

    cdef void choose(self) noexcept nogil:
        cdef int64_t count, searched = 0, refused = 0
        cdef int32_t line, following
        self.best_cost = INT64_MAX
        for count in range(1, max(self.rows, self.columns) + 1):
            line = self.column_buckets.first[count] if refused < MOST_REFUSED else -1
            while line >= 0 and searched < LINES_SEARCHED and self.best_cost > (count - 1) ** 2:
                following = self.column_buckets.following[line]
                if self.consider_column(line):
                    searched += 1
                else:
                    # No entry passes the threshold, so skip the column until it changes.
                    self.column_buckets.move(line, 0)
                    refused += 1
                line = following if refused < MOST_REFUSED else -1
            line = self.row_buckets.first[count]
            while line >= 0 and searched < LINES_SEARCHED and self.best_cost > count * (count - 1):
                self.consider_row(line)
                searched += 1
                line = self.row_buckets.following[line]
            if searched >= LINES_SEARCHED or self.best_cost <= count * count:
                return

    cdef inline bint continues_supernode(self) noexcept nogil:
        """Whether the lines of `best` lie in the block that the last pivot filled: it adds none."""
        return (
            self.last_update[self.best.row] == self.state.pivots.count
            and self.row[self.best.row].count == self.filled_columns
            and self.column[self.best.column].count == self.filled_rows
        )

    cdef inline int64_t count_shared(self, Column *column) noexcept nogil:
        """Set `shared`, and list in `met` the columns for which it is not 0. Returns how many."""
        cdef int32_t *shared = &self.shared[0]
        cdef int32_t *met = &self.met[0]
        cdef Entries row
        cdef int64_t k, t, count = 0
        cdef int32_t j
        for k in range(column.listed):
            row = self.row[column.rows[k]]
            for t in range(row.count):
                met[count] = j = row.at[t].column
                count += shared[j] == 0
                shared[j] += 1
        return count

    cdef void lessen_fill(self) noexcept nogil:
        """Move `best` to the entry of its column that causes the least fill."""
        cdef Column *column = self.listing(self.best.column)
        cdef Entries row
        cdef Entry *entry
        cdef int64_t k, t, fill, least = INT64_MAX, met_count = self.count_shared(column)
        cdef double share
        for k in range(column.listed):
            row, fill = self.row[column.rows[k]], 0
            for t in range(row.count):
                fill += column.listed - self.shared[row.at[t].column]
                if fill > least:
                    break
            entry = self.find(column.rows[k], self.best.column) if fill <= least else NULL
            if entry == NULL:
                continue
            share = self.share(entry)
            if share >= self.state.threshold and (fill < least or share > self.best_share):
                self.best, self.best_share, least = entry[0], share, fill
        for k in range(met_count):
            self.shared[self.met[k]] = 0

    cdef int update(self, int32_t i, Entries *source, uint64_t inverse) except -1 nogil:
        """Subtract from row i the multiple of the pivot row that clears the pivot's column.

        The pivot is the last entry of `source`, and `inverse` is that of its residue.
        """
        cdef Entries *row = &self.row[i]
        cdef int32_t *term = &self.term[0]
        cdef int32_t *place = &self.place[1]
        cdef int64_t k, last = source.count - 1
        cdef uint64_t prime = self.state.prime
        for k in range(row.count):
            place[term[row.at[k].column] - 1] = k
        if place[last] < 0:
            for k in range(last):
                place[k] = -1
            return 0
        self.work += row.count + source.count
        self.last_update[i] = self.state.pivots.count
        reserve(row, last)
        cdef Entry *entries = row.at
        cdef Entry *entry = &entries[place[last]]
        cdef Entry *terms = source.at
        put(&self.state.lower, entry[0])
        cdef double factor = entry.value / terms[last].value
        cdef uint64_t multiple = prime - mod_times(entry.residue, inverse, prime)
        cdef bint cancelled = False
        for k in range(last):
            if place[k] < 0:
                place[k] = row.count
                self.insert(Entry(i, terms[k].column, 0, 0))
            entry, place[k] = &entries[place[k]], -1
            entry.value = difference(entry.value, factor * terms[k].value)
            entry.residue = mod_reduce(<uint128>multiple * terms[k].residue + entry.residue, prime)
            cancelled |= entry.residue == 0
        self.remove(row, &entries[place[last]])
        place[last] = -1
        for k in range(row.count - 1 if cancelled else -1, -1, -1):
            if entries[k].residue == 0:
                self.remove(row, &entries[k])
        self.row_changed(i)
        return 0

    cdef int eliminate(self, Entry pivot) except -1 nogil:
        cdef Entries *source = &self.row[pivot.row]
        cdef Column *column = &self.column[pivot.column]
        cdef int64_t k, last = source.count - 1
        # A singleton changes no other entry, so its inverse is not needed.
        cdef bint is_singleton = last == 0 or column.count == 1
        cdef uint64_t inverse = 1 if is_singleton else mod_inverse(pivot.residue, self.state.prime)
        self.find(pivot.row, pivot.column)[0] = source.at[last]
        source.at[last] = pivot
        put(&self.state.pivots, pivot)
        self.filled_rows, self.filled_columns = column.count - 1, last
        reserve(&self.state.lower, column.count)
        reserve(&self.state.upper, last)
        for k in range(source.count):
            self.term[source.at[k].column] = k + 1
        for k in range(column.listed):
            if column.rows[k] != pivot.row and self.row[column.rows[k]].count:
                self.update(column.rows[k], source, inverse)
        for k in range(last):
            put(&self.state.upper, source.at[k])
        while source.count:
            k = source.at[source.count - 1].column
            self.remove(source, &source.at[source.count - 1])
            self.term[k] = 0
            self.column_changed(k)
        self.row_changed(pivot.row)
        free(source.at)
        source[0] = Entries(NULL, 0, 0)
        return 0

    cdef inline bint is_sparse(self) noexcept nogil:
        """Whether entries are left, and too few of them for the dense kernel."""
        return self.nonzeros and (
            min(self.rows_left, self.columns_left) <= DENSE_ROWS
            or 100.0 * self.nonzeros <= <double>DENSE_PERCENT * self.rows_left * self.columns_left
        )


def eliminate_sparse(Elimination state, meter):
    cdef Active active = Active(state)
    cdef int64_t stored
    with nogil:
        reserve(&state.pivots, min(state.rows, state.columns))
        active.load(&state.rest)
    while active.is_sparse():
        checkpoint()
        active.work, stored = 0, state.lower.count + state.upper.count
        with nogil:
            while active.is_sparse() and active.work < WORK_PER_CHECKPOINT:
                active.choose()
                if active.best_cost > SMALL_COST and not active.continues_supernode():
                    active.lessen_fill()
                active.eliminate(active.best)
        meter.add_sparse(active.work, state.lower.count + state.upper.count - stored)
    active.unload(&state.rest)
