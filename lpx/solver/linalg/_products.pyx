# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""Products of a matrix in compressed columns with a vector of doubles."""

from libc.stdint cimport int32_t, int64_t

import numpy as np

cdef enum:
    # So many sums at once cover the latency of an addition, and fill a vector register.
    LANES = 4
    LONGEST_SORTED = 0xFFFF


cdef class Slices:
    cdef readonly Py_ssize_t rows, columns
    cdef readonly const int32_t[::1] row, length, column
    cdef readonly object stored

    def __init__(self, rows, columns, const int64_t[::1] row, const int64_t[::1] column):
        self.rows, self.columns = rows, columns
        counts = np.bincount(row, minlength=rows + 1)
        # NumPy sorts 16-bit keys by radix, in linear time.
        order = np.argsort(np.minimum(counts, LONGEST_SORTED).astype(np.uint16), kind="stable")
        order = order[rows + 1 - np.count_nonzero(counts) :]
        self.row = np.append(order, np.full(-len(order) & (LANES - 1), rows)).astype(np.int32)
        cdef const int64_t[::1] count = counts
        cdef int32_t[::1] length = np.zeros(self.row.shape[0] // LANES, dtype=np.int32)
        cdef int64_t[::1] free = np.empty(rows + 1, dtype=np.int64)
        cdef Py_ssize_t number, lane, k, size = 0
        for number in range(length.shape[0]):
            for lane in range(LANES):
                k = self.row[number * LANES + lane]
                free[k], length[number] = size + lane, max(length[number], count[k])
            size += LANES * length[number]
        self.stored = np.full(size, row.shape[0])
        cdef int64_t[::1] stored = self.stored
        cdef int32_t[::1] placed = np.zeros(size, dtype=np.int32)
        for k in range(row.shape[0]):
            stored[free[row[k]]], placed[free[row[k]]] = k, column[k]
            free[row[k]] += LANES
        for k in range(LANES, size):
            if stored[k] == row.shape[0]:
                placed[k] = placed[k - LANES]
        self.length, self.column = length, placed


cdef class SlicedMatrix(Slices):
    cdef const double[::1] value

    def __init__(self, rows, columns, row, column, value):
        super().__init__(rows, columns, row, column)
        self.value = np.append(value, 0.0)[self.stored]
        self.stored = None

    cdef times(self, vector):
        cdef const double[::1] x = np.ascontiguousarray(vector)
        if x.shape[0] != self.columns:
            raise ValueError("the vector does not fit the matrix")
        result = np.zeros(self.rows + 1)
        cdef double[::1] total = result
        cdef const double *value = &self.value[0]
        cdef const int32_t *column = &self.column[0]
        cdef const int32_t *row = &self.row[0]
        cdef double a, b, c, d
        cdef Py_ssize_t number
        for number in range(self.length.shape[0]):
            a = b = c = d = 0
            for _ in range(self.length[number]):
                a, b = a + value[0] * x[column[0]], b + value[1] * x[column[1]]
                c, d = c + value[2] * x[column[2]], d + value[3] * x[column[3]]
                value, column = value + LANES, column + LANES
            total[row[0]], total[row[1]], total[row[2]], total[row[3]] = a, b, c, d
            row += LANES
        return result[: self.rows]


cdef class Product:
    cdef object rows, start, index, value
    cdef SlicedMatrix matrix, transpose

    def __init__(self, rows, start, index, value):
        self.rows, self.start, self.index = rows, start, np.ascontiguousarray(index, dtype=np.int64)
        self.value = np.asarray(value, dtype=float)

    def times(self, x):
        if self.matrix is None:
            columns, column = self.column_of_entries()
            self.matrix = SlicedMatrix(self.rows, columns, self.index, column, self.value)
        return self.matrix.times(x)

    def transposed_times(self, y):
        if self.transpose is None:
            columns, column = self.column_of_entries()
            self.transpose = SlicedMatrix(columns, self.rows, column, self.index, self.value)
        return self.transpose.times(y)

    cdef column_of_entries(self):
        columns = len(self.start) - 1
        return columns, np.repeat(np.arange(columns), np.diff(self.start))
