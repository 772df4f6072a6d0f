# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""Products of a matrix in compressed columns with a vector of doubles."""

from libc.stdint cimport int32_t, int64_t

import numpy as np

cdef enum:
    # So many sums at once cover the latency of an addition, and fill a vector register. The
    # products in `kkt/_expansion_panels.h` read these slices, and need the same number.
    LANES = 4
    # Rows are sorted by a 16-bit length, which NumPy does by radix, in linear time.
    LONGEST_SORTED = 0xFFFF


cdef class Slices:
    cdef readonly Py_ssize_t rows, columns
    cdef readonly int32_t[::1] row, length, column
    cdef const int64_t[::1] start, index
    # The place of each row's first entry. The next ones follow `LANES` apart.
    cdef int64_t[::1] first
    cdef bint is_transposed

    def __init__(self, rows, start, index, is_transposed=False):
        self.start, self.index, self.is_transposed = start, index, is_transposed
        self.rows, self.columns = (len(start) - 1, rows) if is_transposed else (rows, len(start) - 1)
        count = np.diff(start) if is_transposed else np.bincount(index, minlength=rows)
        self.column = np.empty(self.cut(count), dtype=np.int32)
        cdef int64_t[::1] free = np.array(self.first)
        cdef Py_ssize_t j, k, i, place
        for j in range(self.start.shape[0] - 1):
            for k in range(self.start[j], self.start[j + 1]):
                i = j if self.is_transposed else self.index[k]
                self.column[free[i]] = self.index[k] if self.is_transposed else j
                free[i] += LANES
        place = 0
        for k in range(self.length.shape[0]):
            for j in range(LANES):
                i = self.row[k * LANES + j]
                self.fill_up(free[i] if i < self.rows else place + j, place, self.length[k])
            place += LANES * self.length[k]

    cdef Py_ssize_t cut(self, counts) except -1:
        """Sort the rows that have entries into slices. Returns the number of places."""
        order = np.argsort(np.minimum(counts, LONGEST_SORTED).astype(np.uint16), kind="stable")
        cdef const int64_t[::1] count = counts, row = order[self.rows - np.count_nonzero(counts) :]
        cdef Py_ssize_t number, k, places = 0, slices = (row.shape[0] + LANES - 1) // LANES
        self.row = np.full(slices * LANES, self.rows, dtype=np.int32)
        self.length, self.first = np.zeros(slices, dtype=np.int32), np.empty_like(order)
        for number in range(slices):
            for k in range(number * LANES, min((number + 1) * LANES, row.shape[0])):
                self.row[k], self.first[row[k]] = row[k], places + k % LANES
                self.length[number] = max(self.length[number], count[row[k]])
            places += LANES * self.length[number]
        return places

    cdef inline void fill_up(self, Py_ssize_t free, Py_ssize_t begin, Py_ssize_t length) noexcept:
        """Repeat a lane's last column up to the end of its slice."""
        while free < begin + LANES * length:
            self.column[free] = self.column[free - LANES] if free >= begin + LANES else 0
            free += LANES

    def placed(self, const double[:, ::1] value):
        cdef Py_ssize_t limbs = value.shape[1], j, k, i, limb, lane
        if value.shape[0] != self.index.shape[0]:
            raise ValueError("the values do not fit the pattern")
        result = np.zeros(self.column.shape[0] * limbs)
        cdef double[::1] out = result
        cdef int64_t[::1] free = np.array(self.first)
        for j in range(self.start.shape[0] - 1):
            for k in range(self.start[j], self.start[j + 1]):
                i = j if self.is_transposed else self.index[k]
                lane = free[i] & (LANES - 1)
                for limb in range(limbs):
                    out[(free[i] - lane) * limbs + limb * LANES + lane] = value[k, limb]
                free[i] += LANES
        return result


cdef class SlicedMatrix(Slices):
    cdef const double[::1] value

    def __init__(self, rows, start, index, value, is_transposed):
        super().__init__(rows, start, index, is_transposed)
        self.value = self.placed(value.reshape(-1, 1))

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
    cdef tuple parts
    cdef SlicedMatrix matrix, transpose

    def __init__(self, rows, start, index, value):
        start, index = (np.ascontiguousarray(part, dtype=np.int64) for part in (start, index))
        self.parts = rows, start, index, np.ascontiguousarray(value, dtype=float)

    def times(self, x):
        if self.matrix is None:
            self.matrix = SlicedMatrix(*self.parts, False)
        return self.matrix.times(x)

    def transposed_times(self, y):
        if self.transpose is None:
            self.transpose = SlicedMatrix(*self.parts, True)
        return self.transpose.times(y)
