# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""A product of elementary matrices, each the identity with one column replaced."""

from libc.math cimport fabs
from libc.stdint cimport int64_t

import numpy as np

# An entry this far below its column's largest is rounding error, and would only slow the solves.
cdef double NEGLIGIBLE = 1e-16


cdef class EtaFile:
    cdef readonly Py_ssize_t count
    cdef int64_t[::1] position, start, index
    cdef double[::1] pivot, value

    def __init__(self, Py_ssize_t size, Py_ssize_t capacity):
        self.position = np.empty(capacity, dtype=np.int64)
        self.pivot = np.empty(capacity)
        self.start = np.zeros(capacity + 1, dtype=np.int64)
        self.index = np.empty(size * capacity, dtype=np.int64)
        self.value = np.empty(size * capacity)

    def append(self, Py_ssize_t position, const double[::1] column):
        if self.count == self.position.shape[0]:
            raise IndexError("the eta file is full")
        cdef Py_ssize_t i, end = self.start[self.count]
        cdef double floor = 0
        for i in range(column.shape[0]):
            floor = max(floor, NEGLIGIBLE * fabs(column[i]))
        for i in range(column.shape[0]):
            if i != position and fabs(column[i]) > floor:
                self.index[end], self.value[end] = i, column[i]
                end += 1
        self.position[self.count], self.pivot[self.count] = position, column[position]
        self.count += 1
        self.start[self.count] = end

    def solve(self, double[::1] x):
        cdef Py_ssize_t eta, k
        cdef double multiple
        for eta in range(self.count):
            multiple = x[self.position[eta]] / self.pivot[eta]
            if multiple != 0:
                x[self.position[eta]] = multiple
                for k in range(self.start[eta], self.start[eta + 1]):
                    x[self.index[k]] -= multiple * self.value[k]

    def solve_transposed(self, double[::1] y):
        cdef Py_ssize_t eta, k
        cdef double total
        for eta in reversed(range(self.count)):
            total = y[self.position[eta]]
            for k in range(self.start[eta], self.start[eta + 1]):
                total -= self.value[k] * y[self.index[k]]
            y[self.position[eta]] = total / self.pivot[eta]
