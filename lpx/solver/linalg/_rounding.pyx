# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Rationals as machine numbers: mantissa and exponent, or a residue modulo a prime.

Both are computed from the numbers' limbs, without making any object.
"""

from cpython.float cimport PyFloat_CheckExact
from libc.math cimport frexp
from libc.stdint cimport int64_t, uint64_t

from lpx.core._limbs cimport (
    Integer, bit_length, denominator_of, is_one, leading_word, limb_count, numerator_of
)

import numpy as np
from gmpy2 import mpq, mpz

# For its check of the limbs' layout.
import lpx.core._fractions

cdef extern from "lpx/solver/linalg/modular.h":
    ctypedef unsigned long long uint128
    uint64_t mod_inverse(uint64_t a, uint64_t p)

cdef object MPQ = mpq, MPZ = mpz
cdef uint64_t UNIT_LIMB = 1
cdef Integer UNIT = Integer(1, 1, &UNIT_LIMB)


cdef inline object with_limbs(object value):
    """A rational as an mpz or an mpq."""
    if type(value) is MPQ or type(value) is MPZ:
        return value
    return MPQ(value.numerator, value.denominator)


cdef inline Integer* divisor_of(object number) noexcept:
    return denominator_of(number) if type(number) is MPQ else &UNIT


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
    cdef object[:] exact = np.require(values, requirements="W")
    mantissas = np.zeros(len(values))
    exponents = np.zeros(len(values), dtype=np.int64)
    cdef double[::1] mantissa = mantissas
    cdef int64_t[::1] exponent = exponents
    cdef Py_ssize_t k
    for k in range(exact.shape[0]):
        value = exact[k]
        if PyFloat_CheckExact(value):
            mantissa[k] = value
        elif k and exact[k - 1] is value:
            mantissa[k], exponent[k] = mantissa[k - 1], exponent[k - 1]
        else:
            value = with_limbs(value)
            if numerator_of(value).size:
                mantissa[k] = split_quotient(numerator_of(value), divisor_of(value), &exponent[k])
    return mantissas, exponents


cdef inline uint64_t times(uint64_t a, uint64_t b, uint64_t prime) noexcept:
    return <uint64_t>(<uint128>a * b % prime)


cdef inline uint64_t residue_of(Integer* integer, uint64_t prime) noexcept:
    cdef uint64_t rest = 0
    cdef Py_ssize_t k
    for k in reversed(range(limb_count(integer))):
        if rest or integer.limbs[k] >= prime:
            rest = <uint64_t>((<uint128>rest << 64 | integer.limbs[k]) % prime)
        else:
            rest = integer.limbs[k]
    return prime - rest if rest and integer.size < 0 else rest


def residues(values, uint64_t prime):
    # Montgomery's batch inversion. With Pₖ the product of the denominators before the kth,
    # nₖ/dₖ = nₖ Pₖ / Pₖ₊₁, and the inverses of all Pₖ follow from that of the last.
    cdef object[:] exact = np.require(values, requirements="W")
    result = np.empty(len(values), dtype=np.uint64)
    cdef uint64_t[::1] residue = result, divisor = np.ones(len(values), dtype=np.uint64)
    cdef uint64_t product = 1, inverse
    cdef Py_ssize_t k
    for k in range(exact.shape[0]):
        value = with_limbs(exact[k])
        residue[k] = residue_of(numerator_of(value), prime)
        if not is_one(divisor_of(value)):
            divisor[k] = residue_of(divisor_of(value), prime)
        if divisor[k] != 1:
            residue[k] = times(residue[k], product, prime)
            product = times(product, divisor[k], prime)
    if product == 0:
        raise ZeroDivisionError("the prime divides a denominator")
    inverse = mod_inverse(product, prime)
    for k in reversed(range(exact.shape[0])):
        if divisor[k] != 1:
            residue[k] = times(residue[k], inverse, prime)
            inverse = times(inverse, divisor[k], prime)
    return result
