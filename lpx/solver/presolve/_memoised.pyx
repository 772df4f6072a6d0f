# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Memoised arithmetic on exact arrays: operands that are the same objects are computed once.

A model holds few distinct numbers, and equal ones mostly share an object. A hash table by address
remembers the last position at which each operand was met, and the results share objects in turn.
"""

from libc.math cimport copysign, fabs, isinf
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy, memset

from lpx.core._limbs cimport denominator_of, is_one, numerator_of

from operator import add, mul, sub, truediv

from gmpy2 import mpq

from lpx.solver.linalg._rounding import split

cdef enum:
    TABLE_BITS = 11
    TABLE_SLOTS = 1 << TABLE_BITS
    # Exponents are cut to this, which is within a double's range and beyond that of approximations.
    EXPONENT_RANGE = 1000

# Approximations are clipped to within this factor of one, so a product of three is still a double.
cdef double APPROX_RANGE = 1e100
cdef object MPQ = mpq


cdef inline Py_ssize_t slot_of(object first, object second) noexcept:
    cdef uint64_t mixed = <uint64_t><void *>first * 0x9E3779B97F4A7C15ULL + <uint64_t><void *>second
    return mixed * 0x9E3779B97F4A7C15ULL >> (64 - TABLE_BITS)


cdef inline bint is_neutral(object number, bint in_sums) noexcept:
    """Whether the number is the 0 of a sum, or else the 1 of a product."""
    if type(number) is not MPQ:
        return False
    if in_sums:
        return numerator_of(number).size == 0
    return is_one(numerator_of(number)) and is_one(denominator_of(number))


def apply_at(operation, object[:] target, const Py_ssize_t[:] positions, object[:] operands):
    cdef int32_t[TABLE_SLOTS] seen
    # The old values are kept, so that no new object can take the address of one in the table.
    cdef list before = [], after = []
    cdef Py_ssize_t k, slot, earlier
    cdef bint is_sum = operation is add or operation is sub
    cdef bint commutes = operation is add or operation is mul
    if not (is_sum or commutes or operation is truediv):
        raise ValueError("the operation must be one of the four of arithmetic")
    memset(seen, 0, sizeof(seen))
    for k in range(positions.shape[0]):
        left, right = target[positions[k]], operands[k]
        slot = slot_of(left, right)
        earlier = seen[slot]
        if is_neutral(right, is_sum):
            result = left
        elif commutes and is_neutral(left, is_sum):
            result = right
        elif earlier < k and before[earlier] is left and operands[earlier] is right:
            result = after[earlier]
        else:
            result = operation(left, right)
        seen[slot] = k
        before.append(left)
        after.append(result)
        target[positions[k]] = result


cdef inline double power_of_two(int64_t exponent) noexcept:
    cdef uint64_t bits = (max(-EXPONENT_RANGE, min(exponent, EXPONENT_RANGE)) + 1023) << 52
    cdef double power
    memcpy(&power, &bits, sizeof(power))
    return power


def approximate(exact):
    result, exponents = split(exact)
    cdef double[::1] approx = result
    cdef const int64_t[::1] exponent = exponents
    cdef Py_ssize_t k
    cdef double size
    for k in range(approx.shape[0]):
        if approx[k] != 0 and not isinf(approx[k]):
            size = fabs(approx[k]) * power_of_two(exponent[k])
            approx[k] = copysign(max(1 / APPROX_RANGE, min(size, APPROX_RANGE)), approx[k])
    return result
