# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Double-double arithmetic, after Joldes, Muller and Popescu (2017).

A pair stands for high + low, where `high` is that sum rounded to a double. A vector stores it as
a complex number. Each operation has a relative error of a few times 2⁻¹⁰⁶. `fma` is correctly
rounded, so all processors give the same bits.
"""

from libc.math cimport fma, isfinite
from libc.stdint cimport int64_t

import numpy as np


cdef struct Pair:
    double high, low


cdef inline Pair normalised(double large, double small) noexcept:
    """large + small without error, for |large| ≥ |small|. An infinite `large` is kept."""
    cdef double high = large + small
    if not isfinite(high):
        return Pair(high if isfinite(large) else large, 0)
    return Pair(high, small - (high - large))


cdef inline Pair exact_sum(double a, double b) noexcept:
    """Knuth's two-sum."""
    cdef double high = a + b, from_b = high - a
    return Pair(high, (a - (high - from_b)) + (b - from_b))


cdef inline Pair pair_sum(Pair a, Pair b) noexcept:
    cdef Pair highs = exact_sum(a.high, b.high), lows = exact_sum(a.low, b.low)
    highs = normalised(highs.high, highs.low + lows.high)
    return normalised(highs.high, highs.low + lows.low)


cdef inline Pair pair_product(Pair a, Pair b) noexcept:
    cdef double high = a.high * b.high
    return normalised(high, fma(a.high, b.high, -high) + (a.high * b.low + a.low * b.high))


cdef inline Pair pair_quotient(Pair a, Pair b) noexcept:
    cdef double high = a.high / b.high
    if not isfinite(b.high):
        return Pair(high, 0)
    return normalised(high, (fma(-high, b.high, a.high) + (a.low - high * b.low)) / b.high)


ctypedef Pair (*Operation)(Pair, Pair) noexcept


cdef inline Pair *first_of(const double complex[::1] values) noexcept:
    return <Pair *>&values[0]


cdef inline entrywise(
    Operation operation, const double complex[::1] left, const double complex[::1] right
):
    """The operation on each two entries. A vector of one entry is repeated, as in NumPy."""
    cdef Py_ssize_t a_step = left.shape[0] != 1, b_step = right.shape[0] != 1, k
    if a_step and b_step and left.shape[0] != right.shape[0]:
        raise ValueError("the vectors differ in length")
    cdef Py_ssize_t size = left.shape[0] if a_step else right.shape[0]
    result = np.empty(size, dtype=complex)
    cdef Pair *a = first_of(left)
    cdef Pair *b = first_of(right)
    cdef Pair *out = first_of(result)
    for k in range(size):
        out[k] = operation(a[k * a_step], b[k * b_step])
    return result


def add(left, right):
    return entrywise(pair_sum, left, right)


def multiply(left, right):
    return entrywise(pair_product, left, right)


def divide(left, right):
    return entrywise(pair_quotient, left, right)


def dot(const double complex[::1] left, const double complex[::1] right):
    if left.shape[0] != right.shape[0]:
        raise ValueError("the vectors differ in length")
    cdef Pair *a = first_of(left)
    cdef Pair *b = first_of(right)
    cdef Pair total = Pair(0, 0)
    cdef Py_ssize_t k
    for k in range(left.shape[0]):
        total = pair_sum(total, pair_product(a[k], b[k]))
    return total.high


def row_sums(const double[:, ::1] table):
    result = np.zeros(table.shape[0], dtype=complex)
    cdef Pair *total = first_of(result)
    cdef Py_ssize_t i, k
    for i in range(table.shape[0]):
        for k in range(table.shape[1]):
            total[i] = pair_sum(total[i], Pair(table[i, k], 0))
    return result


def sparse_product(
    Py_ssize_t size,
    const int64_t[::1] to,
    const double complex[::1] values,
    const int64_t[::1] at,
    const double complex[::1] vector,
):
    result = np.zeros(size, dtype=complex)
    cdef Pair *value = first_of(values)
    cdef Pair *x = first_of(vector)
    cdef Pair *total = first_of(result)
    cdef Py_ssize_t k
    for k in range(values.shape[0]):
        total[to[k]] = pair_sum(total[to[k]], pair_product(value[k], x[at[k]]))
    return result
