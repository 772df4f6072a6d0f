# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""The eta file of the product-form update, with FTRAN and BTRAN on it.

An eta matrix is the identity with one column replaced, and the basis is a product of them. The
columns of the LU factors give the first ones, and each basis exchange appends one more.
"""

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t

import numpy as np

# An entry this far below its column's largest is rounding error, and would only slow the solves.
cdef double NEGLIGIBLE = 1e-15


@cython.final
cdef class EtaFile:
    def __init__(self, factors, Py_ssize_t capacity):
        rank, lower, upper = factors.rank, factors.lower, factors.upper
        self.rows, self.capacity = factors.rows, capacity
        entries = len(lower.index) + len(upper.index) + rank * capacity
        self.allocate(factors.matrix.exact.rows, 2 * rank + capacity, entries)
        self.load_lower(lower.start, lower.index, lower.value, factors.inverse_value)
        self.load_upper(upper.start, upper.index, upper.value, factors.inverse_value)

    @staticmethod
    cdef EtaFile identity(Py_ssize_t size, Py_ssize_t capacity):
        cdef EtaFile etas = EtaFile.__new__(EtaFile)
        etas.rows, etas.capacity = np.arange(size), capacity
        etas.allocate(size, capacity, size * capacity)
        return etas

    cdef allocate(self, Py_ssize_t size, Py_ssize_t etas, Py_ssize_t entries):
        self.work = np.empty(size)
        self.row, self.inverse = np.empty(etas, np.int32), np.empty(etas)
        self.start = np.zeros(etas + 1, np.int64)
        self.index, self.value = np.empty(entries, np.int32), np.empty(entries)

    cdef load_lower(
        self, const int64_t[::1] start, const int32_t[::1] index, const double[::1] value,
        const double[::1] inverse,
    ):
        cdef Py_ssize_t pivot, k
        for pivot in range(inverse.shape[0]):
            if start[pivot] < start[pivot + 1]:
                self.open(self.rows[pivot], 1)
                for k in range(start[pivot], start[pivot + 1]):
                    self.put(index[k], value[k] * inverse[pivot])

    cdef load_upper(
        self, const int64_t[::1] start, const int32_t[::1] index, const double[::1] value,
        const double[::1] inverse,
    ):
        cdef Py_ssize_t pivot, k
        for pivot in reversed(range(inverse.shape[0])):
            if start[pivot] < start[pivot + 1] or inverse[pivot] != 1:
                self.open(self.rows[pivot], inverse[pivot])
                for k in range(start[pivot], start[pivot + 1]):
                    self.put(self.rows[index[k]], value[k])

    cdef inline void open(self, int32_t row, double inverse) noexcept:
        self.row[self.count], self.inverse[self.count] = row, inverse
        self.count += 1
        self.start[self.count] = self.start[self.count - 1]

    cdef inline void put(self, int32_t row, double value) noexcept:
        self.index[self.start[self.count]], self.value[self.start[self.count]] = row, value
        self.start[self.count] += 1

    def append(self, Py_ssize_t position, const double[::1] column):
        self.by_row(column, self.work)
        self.exchange(self.rows[position], &self.work[0], &self.rows[0], self.rows.shape[0])

    def solve(self, const double[::1] rhs):
        result = np.empty(self.rows.shape[0])
        cdef double[::1] by_position = result
        cdef Py_ssize_t k
        self.work[:] = rhs
        self.ftran(&self.work[0])
        for k in range(by_position.shape[0]):
            by_position[k] = self.work[self.rows[k]]
        return result

    def solve_transposed(self, const double[::1] rhs):
        result = np.empty(self.work.shape[0])
        cdef double[::1] y = result
        self.by_row(rhs, y)
        self.btran(&y[0])
        return result

    cdef void by_row(self, const double[::1] by_position, double[::1] result) noexcept:
        cdef Py_ssize_t k
        result[:] = 0
        for k in range(self.rows.shape[0]):
            result[self.rows[k]] = by_position[k]

    cdef int exchange(
        self, Py_ssize_t row, const double *column, const int64_t *support, Py_ssize_t count
    ) except -1:
        """Append an eta column, which is zero outside the `count` rows of its support."""
        if self.updates == self.capacity:
            raise IndexError("the eta file is full")
        cdef Py_ssize_t i, k
        cdef double floor = 0
        for k in range(count):
            floor = max(floor, NEGLIGIBLE * fabs(column[support[k]]))
        self.open(row, 1 / column[row])
        for k in range(count):
            i = support[k]
            if i != row and fabs(column[i]) > floor:
                self.put(i, column[i])
        self.updates += 1
        return 0

    cdef void ftran(self, double *x) noexcept:
        cdef const int32_t *index = &self.index[0]
        cdef const double *value = &self.value[0]
        cdef Py_ssize_t eta, k
        cdef double multiple
        for eta in range(self.count):
            if x[self.row[eta]] != 0:
                multiple = x[self.row[eta]] = x[self.row[eta]] * self.inverse[eta]
                for k in range(self.start[eta], self.start[eta + 1]):
                    x[index[k]] -= multiple * value[k]

    cdef void btran(self, double *y) noexcept:
        cdef Py_ssize_t eta, k
        for eta in reversed(range(self.count)):
            k = self.start[eta]
            y[self.row[eta]] = self.inverse[eta] * (
                y[self.row[eta]]
                - sparse_dot(&self.index[k], &self.value[k], self.start[eta + 1] - k, y)
            )


cdef inline double sparse_dot(
    const int32_t *index, const double *value, Py_ssize_t count, const double *y
) noexcept:
    """Two running sums, so that each addition need not wait for the last."""
    cdef double even = 0, odd = 0
    cdef Py_ssize_t k
    for k in range(0, count - 1, 2):
        even += value[k] * y[index[k]]
        odd += value[k + 1] * y[index[k + 1]]
    if count % 2:
        even += value[count - 1] * y[index[count - 1]]
    return even + odd
