# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""The singleton phase of sparse LU, which takes the triangular part off a matrix.

A singleton is an entry alone in its row or its column, so pivoting on it changes no other entry. A
column singleton must pass the threshold test in its row. Column singletons go first, since they add
nothing to L, by which all later columns must be reduced.
"""

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int64_t

import numpy as np

from lpx.solver.linalg.lu._elimination cimport Elimination, Entry, put, reserve

cdef enum:
    NO_PIVOT = 0x7FFFFFFF


@cython.final
cdef class Peeling:
    """The pattern by lines, which are the rows followed by the columns."""

    cdef Elimination state
    # Line k holds the entries `member[start[k]:start[k + 1]]`.
    cdef int64_t[::1] start, member
    # For each line: how many of its entries are left, and the sum of their indices, which names
    # the last one. Then the number of its pivot.
    cdef int64_t[::1] count, total, pivot, queue
    cdef double[::1] largest

    def __init__(self, Elimination state):
        self.state, lines = state, state.rows + state.columns
        self.start, self.count, self.total, self.queue = np.zeros((4, lines + 1), dtype=np.int64)
        self.member = np.empty(2 * state.rest.count, dtype=np.int64)
        self.pivot, self.largest = np.full(lines, NO_PIVOT), np.zeros(state.rows)

    cdef inline double size(self, Entry *entry) noexcept nogil:
        return fabs(entry.value) * self.state.weight[entry.column]

    cdef void index_lines(self) noexcept nogil:
        cdef int64_t k, line, end = 0, rows = self.state.rows
        cdef Entry *entry
        for k in range(self.state.rest.count):
            entry = &self.state.rest.at[k]
            self.count[entry.row] += 1
            self.count[rows + entry.column] += 1
            self.largest[entry.row] = max(self.largest[entry.row], self.size(entry))
        for line in range(self.start.shape[0]):
            end += self.count[line]
            self.start[line] = end
        for k in reversed(range(self.state.rest.count)):
            entry = &self.state.rest.at[k]
            self.enter(entry.row, k)
            self.enter(rows + entry.column, k)

    cdef inline void enter(self, int64_t line, int64_t k) noexcept nogil:
        self.start[line] -= 1
        self.member[self.start[line]] = k
        self.total[line] += k

    cdef void peel(self, bint by_column) noexcept nogil:
        """Pivot on the singletons of one kind, which makes no new ones of the other."""
        cdef int64_t rows = self.state.rows, line, crossing, t, k, head = 0, queued = 0
        cdef Entry *entries = self.state.rest.at
        cdef Entry *entry
        for line in range(rows if by_column else 0, self.pivot.shape[0] if by_column else rows):
            self.queue[queued] = line
            queued += self.count[line] == 1 and self.pivot[line] == NO_PIVOT
        while head < queued:
            line = self.queue[head]
            head += 1
            if self.count[line] != 1:
                continue
            entry = &entries[self.total[line]]
            if by_column and self.size(entry) < self.state.threshold * self.largest[entry.row]:
                continue
            crossing = entry.row if by_column else rows + entry.column
            self.pivot[line] = self.pivot[crossing] = self.state.pivots.count
            put(&self.state.pivots, entry[0])
            for t in range(self.start[crossing], self.start[crossing + 1]):
                k = self.member[t]
                line = rows + entries[k].column if by_column else entries[k].row
                self.count[line] -= 1
                self.total[line] -= k
                self.queue[queued] = line
                queued += self.count[line] == 1 and self.pivot[line] == NO_PIVOT

    cdef void distribute(self) noexcept nogil:
        """Move each entry to L or U, by whether its column or its row had a pivot first."""
        cdef int64_t k, by_row, by_column, count = self.state.rest.count
        cdef Entry entry
        self.state.rest.count = 0
        for k in range(count):
            entry = self.state.rest.at[k]
            by_row, by_column = self.pivot[entry.row], self.pivot[self.state.rows + entry.column]
            if by_column < by_row:
                put(&self.state.lower, entry)
            elif by_row < by_column:
                put(&self.state.upper, entry)
            elif by_row == NO_PIVOT:
                put(&self.state.rest, entry)


def eliminate_singletons(Elimination state):
    cdef Peeling peeling = Peeling(state)
    with nogil:
        reserve(&state.pivots, min(state.rows, state.columns))
        reserve(&state.lower, state.rest.count)
        reserve(&state.upper, state.rest.count)
        peeling.index_lines()
        peeling.peel(True)
        peeling.peel(False)
        peeling.distribute()
