# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Triangular solves with LU factors, for FTRAN and BTRAN, in doubles or in residues.

Both factors are stored by pivot. Column k of L has the entries below pivot k, by row, and column k
of U those above it, by pivot. Neither is divided by the pivots D: the matrix is (L + D) D⁻¹ (D + U).
"""

from libc.stdint cimport int32_t, int64_t, uint64_t

import numpy as np

from lpx.solver.linalg._modular cimport mod_inverse, mod_minus, mod_times

ctypedef fused Number:
    double
    uint64_t


cdef inline Number times(Number a, Number b, uint64_t prime) noexcept:
    if Number is double:
        return a * b
    else:
        return mod_times(a, b, prime)


cdef inline Number minus_product(Number a, Number b, Number c, uint64_t prime) noexcept:
    if Number is double:
        return a - b * c
    else:
        return mod_minus(a, mod_times(b, c, prime), prime)


def scatter(
    Number[::1] x,
    const int64_t[::1] position,
    const int64_t[::1] start,
    const int32_t[::1] index,
    const Number[::1] value,
    const Number[::1] inverse,
    int64_t first,
    int64_t stop,
    uint64_t prime,
):
    cdef int64_t t, k = first, step = 1 if stop > first else -1
    cdef Number factor
    while k != stop:
        if x[position[k]] != 0:
            factor = times(x[position[k]], inverse[k], prime)
            for t in range(start[k], start[k + 1]):
                x[index[t]] = minus_product(x[index[t]], value[t], factor, prime)
            if step < 0:
                x[position[k]] = factor
        k += step


def gather(
    Number[::1] x,
    const int64_t[::1] position,
    const int64_t[::1] start,
    const int32_t[::1] index,
    const Number[::1] value,
    const Number[::1] inverse,
    int64_t first,
    int64_t stop,
    uint64_t prime,
):
    cdef int64_t t, k = first, step = 1 if stop > first else -1
    cdef Number total
    while k != stop:
        total = x[position[k]] if step > 0 else 0
        for t in range(start[k], start[k + 1]):
            total = minus_product(total, value[t], x[index[t]], prime)
        if step > 0:
            x[position[k]] = times(total, inverse[k], prime)
        elif Number is double:
            x[position[k]] += total * inverse[k]
        else:
            x[position[k]] = minus_product(x[position[k]], total, prime - inverse[k], prime)
        k += step


def inverses(const uint64_t[:] residues, uint64_t prime):
    # Montgomery's batch inversion: the inverse of the product of all gives the inverse of each.
    result = np.empty(residues.shape[0], dtype=np.uint64)
    cdef uint64_t[::1] inverse = result
    cdef uint64_t product = 1
    cdef int64_t k
    for k in range(residues.shape[0]):
        inverse[k], product = product, mod_times(product, residues[k], prime)
    product = mod_inverse(product, prime)
    for k in reversed(range(residues.shape[0])):
        inverse[k] = mod_times(inverse[k], product, prime)
        product = mod_times(product, residues[k], prime)
    return result
