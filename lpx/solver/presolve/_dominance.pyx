# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Which columns can move while slacks make up for them, and seem not to add to the cost."""

cimport cython
from libc.math cimport INFINITY, fabs, isinf
from libc.stdint cimport int64_t

import numpy as np


@cython.final
@cython.initializedcheck(False)
cdef class Slacks:
    cdef const int64_t[::1] row, column
    cdef const double[::1] value, cost
    cdef readonly object cheapest
    cdef int64_t[:, ::1] entry
    # What it costs to lower a row's sum by one through a slack, and to raise it.
    cdef double[:, ::1] price

    def __init__(self, entries, rows, const int64_t[::1] length, cost, lower, upper):
        self.row, self.column, self.value = entries.row, entries.column, entries.rough
        self.cost = cost
        self.entry = self.cheapest = np.full((rows, 2), -1, dtype=np.int64)
        self.price = np.full((rows, 2), INFINITY)
        cdef const double[::1] low = lower, high = upper
        cdef Py_ssize_t j, k
        for k in range(self.row.shape[0]):
            j = self.column[k]
            if length[j] == 1 and isinf(high[j]):
                self.offer(k, self.value[k] > 0, self.cost[j] / fabs(self.value[k]))
            if length[j] == 1 and isinf(low[j]):
                self.offer(k, self.value[k] < 0, -self.cost[j] / fabs(self.value[k]))

    cdef inline void offer(self, Py_ssize_t k, bint rises, double price) noexcept:
        if price < self.price[self.row[k], rises]:
            self.price[self.row[k], rises], self.entry[self.row[k], rises] = price, k

    def costless_moves(self, int direction, double tolerance):
        slopes = direction * np.asarray(self.cost)
        cdef double[::1] slope = slopes
        cdef Py_ssize_t i, j, k
        cdef double term
        for k in range(self.row.shape[0]):
            i, j = self.row[k], self.column[k]
            term = fabs(self.value[k]) * self.price[i, direction * self.value[k] < 0]
            if isinf(term) or k == self.entry[i, 0] or k == self.entry[i, 1]:
                slope[j] = INFINITY
            else:
                slope[j] += term - tolerance * fabs(term)
        return slopes <= 0
