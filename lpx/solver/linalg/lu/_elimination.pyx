# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""The state of a rank-revealing Gaussian elimination, which its stages advance in turn.

`rest` is the Schur complement that is left, and `pivots` are in order. `lower` holds the other
entries of each pivot's column, and `upper` those of its row, as they stood when it was chosen.
Entries keep the rows of the matrix, and columns are numbered within the batch being eliminated.
"""

from libc.stdlib cimport free

import numpy as np


cdef class Elimination:
    def __init__(self, rows, weight, threshold, prime):
        self.rows, self.columns = rows, len(weight)
        self.weight, self.threshold, self.prime = weight, threshold, prime

    def __dealloc__(self):
        free(self.pivots.at)
        free(self.lower.at)
        free(self.upper.at)
        free(self.rest.at)

    @property
    def is_finished(self):
        return self.rest.count == 0

    def diagonal(self):
        cdef int64_t k, count = self.pivots.count
        arrays = [np.empty(count, dtype) for dtype in (np.int64, np.int64, float, np.uint64)]
        cdef int64_t[::1] row = arrays[0], column = arrays[1]
        cdef double[::1] value = arrays[2]
        cdef uint64_t[::1] residue = arrays[3]
        for k in range(count):
            row[k], column[k] = self.pivots.at[k].row, self.pivots.at[k].column
            value[k], residue[k] = self.pivots.at[k].value, self.pivots.at[k].residue
        return arrays

    def lower_columns(self):
        return by_pivot(self, &self.lower, NULL)

    def upper_columns(self, const int64_t[::1] pivot_of_row):
        return by_pivot(self, &self.upper, &pivot_of_row[0])


cdef by_pivot(Elimination done, Entries *entries, const int64_t *index_of_row):
    """The entries in the pivots' columns, in compressed columns, by a counting sort."""
    starts = np.zeros(done.pivots.count + 1, dtype=np.int64)
    # First the length of each column, then where its next entry goes, or -1 without a pivot.
    cdef int64_t[::1] length = np.zeros(done.columns, dtype=np.int64), start = starts
    cdef int64_t[::1] place = np.full(done.columns, -1)
    cdef int64_t k, at
    cdef Entry *entry
    for k in range(entries.count):
        length[entries.at[k].column] += 1
    for k in range(done.pivots.count):
        place[done.pivots.at[k].column] = start[k]
        start[k + 1] = start[k] + length[done.pivots.at[k].column]
    arrays = [np.empty(start[done.pivots.count], dtype) for dtype in (np.int32, float, np.uint64)]
    cdef int32_t[::1] index = arrays[0]
    cdef double[::1] value = arrays[1]
    cdef uint64_t[::1] residue = arrays[2]
    with nogil:
        for k in range(entries.count):
            entry = &entries.at[k]
            at = place[entry.column]
            if at >= 0:
                index[at] = entry.row if index_of_row == NULL else index_of_row[entry.row]
                value[at], residue[at] = entry.value, entry.residue
                place[entry.column] = at + 1
    return starts, *arrays
