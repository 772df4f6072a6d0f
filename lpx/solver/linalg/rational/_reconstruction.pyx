# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Rational reconstruction, from an integer modulo pᵏ to a fraction.

The method is Wang's: the extended Euclidean algorithm, stopped early. The quotients that shorten
two numbers by g bits depend on their leading 2g bits only. So they are found from two words, after
Lehmer, or by recursion, after Knuth and Schönhage. A quotient that is wrong for the whole numbers
does no harm, since every step is unimodular.
"""

from libc.stdint cimport int64_t

from lpx.core._limbs cimport Integer, numerator_of
from lpx.solver.linalg._modular cimport uint128

from gmpy2 import mpz

from lpx.core.clock import checkpoint

cdef enum:
    # Leading parts have this many bits more than twice the gain.
    GUARD_BITS = 8
    # The largest gain for which they fit in two words.
    WORD_GAIN = 59
    # Recursion beats Lehmer's method from this gain on.
    RECURSIVE_GAIN = 1000

cdef object ZERO = mpz(0), ONE = mpz(1)


cdef uint128 two_words(number) noexcept:
    cdef Integer* integer = numerator_of(number)
    cdef uint128 high = integer.limbs[1] if integer.size > 1 else 0
    return high << 64 | (integer.limbs[0] if integer.size else 0)


cdef tuple word_steps(uint128 a, uint128 b, int64_t bits):
    """The matrix of Euclid's steps on a ≥ b, until b has at most so many bits."""
    cdef int64_t quotient, p = 1, q = 0, r = 0, s = 1
    while b >> bits:
        quotient = <int64_t>(a // b)
        a, b = b, a - quotient * b
        p, q, r, s = r, s, p - quotient * r, q - quotient * s
    return p, q, r, s


cdef tuple leading_steps(a, b, int64_t bits):
    """The matrix of some of Euclid's steps on a ≥ b, towards a b of so many bits."""
    cdef int64_t size = a.bit_length(), gain = min(size - bits, size // 4)
    if gain < RECURSIVE_GAIN:
        gain = min(size - bits, WORD_GAIN)
    if b.bit_length() <= size - gain:
        return 0, 1, 1, -(a // b)
    cdef int64_t shift = max(size - 2 * gain - GUARD_BITS, 0)
    if gain <= WORD_GAIN:
        return word_steps(two_words(a >> shift), two_words(b >> shift), size - shift - gain)
    checkpoint()
    return euclid(a >> shift, b >> shift, size - shift - gain, True)[1:]


cdef tuple euclid(a, b, int64_t bits, bint wants_matrix):
    """The first remainder with at most so many bits, and the matrix of the steps up to it.

    Unless the whole matrix is wanted, its first column is left zero.
    """
    e, f, g, h = ONE if wants_matrix else ZERO, ZERO, ZERO, ONE
    while b.bit_length() > bits:
        p, q, r, s = leading_steps(a, b, bits)
        a, b, f, h = p * a + q * b, r * a + s * b, p * f + q * h, r * f + s * h
        if wants_matrix:
            e, g = p * e + q * g, r * e + s * g
        if numerator_of(a).size < 0:
            a, e, f = -a, -e, -f
        if numerator_of(b).size < 0:
            b, g, h = -b, -g, -h
        if a < b:
            a, b, e, f, g, h = b, a, g, h, e, f
    return b, e, f, g, h


def reconstruct(value, modulus, int64_t numerator_bits):
    value, modulus = mpz(value) % modulus, mpz(modulus)
    numerator, _, _, _, denominator = euclid(modulus, value, numerator_bits, False)
    return (numerator, denominator) if denominator > 0 else (-numerator, -denominator)
