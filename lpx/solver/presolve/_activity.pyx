# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""What the range of each row's left-hand side seems to imply, judged in doubles."""

cimport cython
from libc.math cimport fabs, isinf
from libc.stdint cimport int64_t, uint8_t

import numpy as np

# One end of a row's range: how far its finite terms reach beyond the right-hand side, less their
# rounding error, and how many terms are infinite. Ends come in pairs, the least first.
cdef struct End:
    double room
    double infinite


@cython.final
@cython.initializedcheck(False)
cdef class Ranges:
    cdef const int64_t[::1] row, column
    cdef const double[::1] value, lower, upper
    cdef double[:, ::1] storage
    cdef End *ends

    def __init__(self, entries, lower, upper, const double[::1] rhs, double tolerance):
        cdef Py_ssize_t i, k, side
        cdef double term
        self.row, self.column, self.value = entries.row, entries.column, entries.rough
        self.lower, self.upper = lower, upper
        self.storage = np.zeros((2 * rhs.shape[0], 2))
        self.ends = <End *>&self.storage[0, 0]
        for i in range(rhs.shape[0]):
            self.ends[2 * i].room = rhs[i] - tolerance * fabs(rhs[i])
            self.ends[2 * i + 1].room = -rhs[i] - tolerance * fabs(rhs[i])
        for k in range(self.row.shape[0]):
            for side in range(2):
                i, term = 2 * self.row[k] + side, self.reach(k, side)
                if isinf(term):
                    self.ends[i].infinite += 1
                else:
                    self.ends[i].room += term - tolerance * fabs(term)

    cdef inline double reach(self, Py_ssize_t k, bint greatest) noexcept:
        """The greatest value of entry k's term, or minus the least."""
        cdef double a = self.value[k] if greatest else -self.value[k]
        return a * (self.upper[self.column[k]] if a > 0 else self.lower[self.column[k]])

    cdef inline bint confines(self, Py_ssize_t k, bint greatest) noexcept:
        """Whether the other terms, at their opposite end, keep entry k's term within this end."""
        cdef double own = self.reach(k, greatest), opposite = self.reach(k, not greatest)
        cdef End *end = &self.ends[2 * self.row[k] + (not greatest)]
        if isinf(own):
            return True
        if isinf(opposite):
            return end.infinite == 1 and end.room <= own
        return end.infinite == 0 and end.room <= own + opposite

    def without_room(self):
        ends = np.asarray(self.storage)
        return ((ends[:, 0] <= 0) & (ends[:, 1] == 0)).reshape(-1, 2)

    def implied_bounds(self):
        cdef Py_ssize_t k, side
        implies = np.empty((self.row.shape[0], 2), dtype=np.uint8)
        witnesses = np.full((self.lower.shape[0], 2), -1, dtype=np.int64)
        cdef uint8_t[:, ::1] implied = implies
        cdef int64_t[:, ::1] witness = witnesses
        for k in range(self.row.shape[0]):
            for side in range(2):
                implied[k, side] = self.confines(k, (self.value[k] > 0) == side)
                if implied[k, side]:
                    witness[self.column[k], side] = k
        return implies.view(bool), witnesses
