# Read access to the limbs, or base-2^64 digits, of gmpy2's integers and rationals.
#
# The structs are those of gmpy2's C API (gmpy2.h) and of GMP, declared again so that the build
# needs neither's headers. `_fractions` checks the layout when it is imported, and `_gmp` has
# GMP's arithmetic.

from cpython.object cimport PyObject
from libc.stdint cimport int64_t, uint64_t

cdef extern from *:
    int leading_zeros "__builtin_clzll"(uint64_t) nogil


# GMP's mpz_t. The sign of `size` is the number's, and the least significant limb comes first.
cdef struct Integer:
    int allocated
    int size
    const uint64_t* limbs


# An mpq object. An mpz object has the same beginning, up to the numerator.
cdef struct RationalObject:
    PyObject head
    Integer numerator
    Integer denominator


cdef inline Integer* numerator_of(object number) noexcept:
    """Of an mpz or an mpq, and valid while that lives."""
    return &(<RationalObject*><PyObject*>number).numerator


cdef inline Integer* denominator_of(object number) noexcept:
    """Of an mpq only, and valid while that lives."""
    return &(<RationalObject*><PyObject*>number).denominator


cdef inline Py_ssize_t limb_count(const Integer* integer) noexcept nogil:
    return integer.size if integer.size > 0 else -integer.size


cdef inline bint is_one(const Integer* integer) noexcept nogil:
    return integer.size == 1 and integer.limbs[0] == 1


cdef inline int64_t bit_length(const Integer* integer) noexcept nogil:
    """Of a nonzero integer."""
    cdef Py_ssize_t count = limb_count(integer)
    return 64 * count - leading_zeros(integer.limbs[count - 1])


cdef inline uint64_t leading_word(Integer* integer, Py_ssize_t skipped) noexcept:
    """The first 64 bits of a nonzero integer after `skipped` such words, padded with zeros."""
    cdef Py_ssize_t last = limb_count(integer) - 1, at = last - skipped
    cdef int zeros = leading_zeros(integer.limbs[last])
    cdef uint64_t word = integer.limbs[at] << zeros if at >= 0 else 0
    return word | integer.limbs[at - 1] >> (64 - zeros) if zeros and at > 0 else word
