# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Rationals as machine numbers: mantissa and exponent, or a residue modulo a prime.

Both are computed from the numbers' limbs, without making any object.
"""

from cpython.object cimport PyObject
from libc.math cimport frexp
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from lpx.core._limbs cimport Integer, bit_length, is_one, leading_word, limb_count
from lpx.core._objects cimport FLOAT_TYPE, Exact, PyFloat_AS_DOUBLE, bottom_of, top_of
from lpx.solver.linalg._modular cimport mod_inverse, mod_reduce, mod_times, uint128

import numpy as np

cdef enum:
    # Equal numbers mostly share an object. A table of 2^this slots remembers where one was met.
    SLOT_BITS = 9
    SLOTS = 1 << SLOT_BITS


cdef inline Py_ssize_t first_met(PyObject** values, Py_ssize_t k, int64_t* table) noexcept:
    """An earlier position that holds the same object as position k, or else k."""
    cdef int64_t* slot = &table[<uint64_t>values[k] * 0x9E3779B97F4A7C15ULL >> (64 - SLOT_BITS)]
    if values[slot[0]] != values[k]:
        slot[0] = k
    return slot[0]


cdef double split_quotient(Integer* top, Integer* bottom, int64_t* exponent) noexcept:
    """Divide the first 127 bits of a nonzero integer by the first 64 of a positive one."""
    cdef uint128 dividend = (<uint128>leading_word(top, 0) << 64 | leading_word(top, 1)) >> 1
    cdef uint64_t divisor = leading_word(bottom, 0), quotient = <uint64_t>(dividend // divisor)
    cdef int power
    # A remainder sets the last bit, so that a quotient just above a tie is not rounded as one.
    quotient |= <uint128>quotient * divisor != dividend
    cdef double mantissa = frexp(<double>quotient, &power)
    exponent[0] = power - 63 + bit_length(top) - bit_length(bottom)
    return mantissa if top.size > 0 else -mantissa


def split(values):
    cdef Exact numbers = Exact(values, True)
    mantissas, exponents = np.zeros(numbers.count), np.zeros(numbers.count, dtype=np.int64)
    cdef double[::1] mantissa = mantissas
    cdef int64_t[::1] exponent = exponents
    cdef int64_t[SLOTS] table
    cdef PyObject* value
    cdef Py_ssize_t k, earlier
    memset(table, 0, sizeof(table))
    for k in range(numbers.count):
        value, earlier = numbers.at[k], first_met(numbers.at, k, table)
        if earlier < k:
            mantissa[k], exponent[k] = mantissa[earlier], exponent[earlier]
        elif value.ob_type == FLOAT_TYPE:
            mantissa[k] = PyFloat_AS_DOUBLE(value)
        elif top_of(value).size:
            mantissa[k] = split_quotient(top_of(value), bottom_of(value), &exponent[k])
    return mantissas, exponents


cdef inline uint64_t residue_of(Integer* integer, uint64_t prime) noexcept:
    cdef uint64_t rest = 0
    cdef Py_ssize_t k
    for k in reversed(range(limb_count(integer))):
        rest = mod_reduce(<uint128>rest << 64 | integer.limbs[k], prime)
    return prime - rest if rest and integer.size < 0 else rest


def residues(values, uint64_t prime):
    # Montgomery's batch inversion. With Pₖ the product of the denominators before the kth,
    # nₖ/dₖ = nₖ Pₖ / Pₖ₊₁, and the inverses of all Pₖ follow from that of the last.
    if not 2**61 - 2**20 < prime < 2**61:
        raise ValueError("the prime must lie just below 2^61")
    cdef Exact numbers = Exact(values)
    result = np.empty(numbers.count, dtype=np.uint64)
    cdef uint64_t[::1] residue = result, divisor = np.ones(numbers.count, dtype=np.uint64)
    cdef uint64_t product = 1, inverse
    cdef Py_ssize_t k
    for k in range(numbers.count):
        residue[k] = residue_of(top_of(numbers.at[k]), prime)
        if not is_one(bottom_of(numbers.at[k])):
            divisor[k] = residue_of(bottom_of(numbers.at[k]), prime)
        if divisor[k] != 1:
            residue[k] = mod_times(residue[k], product, prime)
            product = mod_times(product, divisor[k], prime)
    if product == 0:
        raise ZeroDivisionError("the prime divides a denominator")
    inverse = mod_inverse(product, prime)
    for k in reversed(range(numbers.count)):
        if divisor[k] != 1:
            residue[k] = mod_times(residue[k], inverse, prime)
            inverse = mod_times(inverse, divisor[k], prime)
    return result
