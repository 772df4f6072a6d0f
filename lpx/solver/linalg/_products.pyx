# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Products of a matrix in compressed columns with a vector of doubles."""

from libc.stdint cimport int32_t

import numpy as np

cdef enum:
    # Enough to cover the latency of an addition through memory, and few enough to stay in cache.
    STRETCHES = 4


cdef class Product:
    """Entries are walked in one flat loop, since a loop per column would mispredict every end.

    Neighbouring entries mostly add to the same sum, and would wait for each other. So the entries
    are dealt like cards: the first of each of several stretches, then the second of each.
    """

    cdef int32_t[::1] row, column
    cdef const double[::1] value
    cdef Py_ssize_t rows, columns

    def __init__(self, rows, start, index, value):
        self.rows, self.columns = rows, len(start) - 1
        dealt = np.arange(len(index))
        even = len(index) - len(index) % STRETCHES
        dealt[:even] = dealt[:even].reshape(STRETCHES, -1).T.flatten()
        self.row = index.astype(np.int32)[dealt]
        self.column = np.repeat(np.arange(self.columns, dtype=np.int32), np.diff(start))[dealt]
        self.value = np.asarray(value, dtype=float)[dealt]

    def times(self, x):
        return self.accumulate(self.rows, &self.row[0], &self.column[0], x, self.columns)

    def transposed_times(self, y):
        return self.accumulate(self.columns, &self.column[0], &self.row[0], y, self.rows)

    cdef accumulate(self, Py_ssize_t size, int32_t *to, int32_t *at, vector, Py_ssize_t length):
        cdef const double[::1] x = np.ascontiguousarray(vector)
        if x.shape[0] != length:
            raise ValueError("the vector does not fit the matrix")
        result = np.zeros(size)
        cdef double[::1] total = result
        cdef const double *value = &self.value[0]
        cdef Py_ssize_t k
        for k in range(self.value.shape[0]):
            total[to[k]] += value[k] * x[at[k]]
        return result
