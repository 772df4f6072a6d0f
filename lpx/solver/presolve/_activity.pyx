# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Activity bounds in doubles: the screen for forcing rows and for implied bounds of columns."""

cimport cython
from libc.math cimport fabs, isinf
from libc.stdint cimport int64_t, uint8_t

import numpy as np

# One end of a row's activity range. `margin` is b − minimal activity, or maximal activity − b, over
# the finite terms and less their rounding error. `infinite` counts the other terms. Row i has its
# minimal end at 2i and its maximal end at 2i + 1.
cdef struct End:
    double margin
    double infinite


@cython.final
@cython.initializedcheck(False)
cdef class ActivityBounds:
    cdef const int64_t[::1] row, column
    cdef const double[::1] value, lower, upper
    cdef double[:, ::1] storage
    cdef End *ends

    def __init__(self, entries, lower, upper, const double[::1] rhs, double tolerance):
        cdef Py_ssize_t i, k, side
        cdef double term
        self.row, self.column, self.value = entries.row, entries.column, entries.approx
        self.lower, self.upper = lower, upper
        self.storage = np.zeros((2 * rhs.shape[0], 2))
        self.ends = <End *>&self.storage[0, 0]
        for i in range(rhs.shape[0]):
            self.ends[2 * i].margin = rhs[i] - tolerance * fabs(rhs[i])
            self.ends[2 * i + 1].margin = -rhs[i] - tolerance * fabs(rhs[i])
        for k in range(self.row.shape[0]):
            for side in range(2):
                i, term = 2 * self.row[k] + side, self.extreme_term(k, side)
                if isinf(term):
                    self.ends[i].infinite += 1
                else:
                    self.ends[i].margin += term - tolerance * fabs(term)

    cdef inline double extreme_term(self, Py_ssize_t k, bint greatest) noexcept:
        """The greatest value of entry k's term, or minus the least."""
        cdef double a = self.value[k] if greatest else -self.value[k]
        return max(a * self.lower[self.column[k]], a * self.upper[self.column[k]])

    cdef inline bint implies_bound(self, Py_ssize_t k, bint greatest) noexcept:
        """Whether the row implies the bound at which entry k's term is greatest, or least."""
        cdef double own = self.extreme_term(k, greatest)
        cdef double opposite = self.extreme_term(k, not greatest)
        cdef End *end = &self.ends[2 * self.row[k] + (not greatest)]
        if isinf(own):
            return True
        if isinf(opposite):
            return end.infinite == 1 and end.margin <= own
        return end.infinite == 0 and end.margin <= own + opposite

    def forcing_or_infeasible(self):
        ends = np.asarray(self.storage)
        return ((ends[:, 0] <= 0) & (ends[:, 1] == 0)).reshape(-1, 2)

    def implied_bounds(self):
        cdef Py_ssize_t k, side
        implies = np.empty((self.row.shape[0], 2), dtype=np.uint8)
        implying_entries = np.full((self.lower.shape[0], 2), -1, dtype=np.int64)
        cdef uint8_t[:, ::1] implied = implies
        cdef int64_t[:, ::1] implying = implying_entries
        for k in range(self.row.shape[0]):
            for side in range(2):
                implied[k, side] = self.implies_bound(k, (self.value[k] > 0) == side)
                if implied[k, side]:
                    implying[self.column[k], side] = k
        return implies.view(bool), implying_entries
