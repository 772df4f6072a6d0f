# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""Geometric scaling by powers of two, for models that are solved in less time than a fit takes.

It works on the exponents of the entries, so numbers beyond the range of a double are scaled too.
"""

from libc.math cimport INFINITY, isinf, ldexp, lround
from libc.stdint cimport int64_t

import numpy as np

from lpx.solver.linalg._rounding import split
from lpx.solver.linalg.lu import modular_matrix

cdef int PASSES = 4
cdef int64_t EXPONENT_LIMIT = modular_matrix.EXPONENT_LIMIT


def geometric_scaling(matrix):
    cdef const int64_t[::1] start = matrix.start, index = matrix.index
    cdef int64_t[::1] size
    cdef double[::1] value
    values, size = split(matrix.value)
    value = values
    cdef Py_ssize_t i, j, k, rows = matrix.rows, columns = start.shape[0] - 1
    row_exponents, column_exponents = np.zeros(rows, np.int64), np.zeros(columns, np.int64)
    cdef int64_t[::1] row_exponent = row_exponents, column_exponent = column_exponents
    cdef double[::1] row = np.zeros(rows), column = np.zeros(columns), count = np.zeros(rows)
    cdef double total
    cdef int64_t most = 0
    for k in range(index.shape[0]):
        count[index[k]] += 1
    # Each pass divides the rows, and then the columns, by the geometric mean of their entries.
    for _ in range(PASSES):
        row[:] = 0
        for j in range(columns):
            for k in range(start[j], start[j + 1]):
                row[index[k]] -= size[k] + column[j]
        for i in range(rows):
            row[i] /= max(count[i], 1.0)
        for j in range(columns):
            total = 0
            for k in range(start[j], start[j + 1]):
                total += size[k] + row[index[k]]
            column[j] = -total / max(start[j + 1] - start[j], 1)
    # Equilibration: rows, then columns, are divided by their largest entry.
    row[:] = -INFINITY
    for j in range(columns):
        for k in range(start[j], start[j + 1]):
            row[index[k]] = max(row[index[k]], size[k] + column[j])
    for i in range(rows):
        row_exponent[i] = -lround(row[i]) if count[i] else 0
    for j in range(columns):
        for k in range(start[j], start[j + 1]):
            size[k] += row_exponent[index[k]]
            most = size[k] if k == start[j] else max(most, size[k])
            column_exponent[j] = 1 - most
        for k in range(start[j], start[j + 1]):
            value[k] = ldexp(value[k], <int>max(size[k] + column_exponent[j], -EXPONENT_LIMIT))
    return row_exponents, column_exponents, values


def centred(numbers, const int64_t[::1] exponent, int64_t log2_median):
    cdef int64_t[::1] size
    cdef double[::1] value
    values, sizes = split(numbers)
    value, size = values, sizes
    if exponent.shape[0] < value.shape[0]:
        raise ValueError("each number needs an exponent")
    counted = np.empty(value.shape[0], np.int64)
    cdef int64_t[::1] finite = counted
    cdef Py_ssize_t k, count = 0
    cdef int64_t shift = 0
    for k in range(value.shape[0]):
        size[k] += exponent[k]
        if value[k] != 0 and not isinf(value[k]):
            finite[count] = size[k]
            count += 1
    if count:
        counted[:count].partition((count - 1) // 2)
        shift = log2_median - finite[(count - 1) // 2]
    for k in range(value.shape[0]):
        value[k] = ldexp(value[k], <int>max(min(size[k] + shift, EXPONENT_LIMIT), -EXPONENT_LIMIT))
    return values
