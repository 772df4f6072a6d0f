# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""The denominators of an array of rationals, and their removal.

An array has few distinct denominators as a rule, so each is worked on once. All arithmetic is
gmpy2's: limbs are only compared, to recognise a denominator without making an object of it.
"""

from cpython.object cimport PyObject
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcmp

from lpx.core._limbs cimport Integer, denominator_of, is_one, limb_count, numerator_of

import numpy as np
from gmpy2 import divexact, lcm, mpq, mpz

cdef enum:
    # Two caches, of denominators and of products, have 2^this slots, which fit the processor's own.
    SLOT_BITS = 10
    SLOTS = 1 << SLOT_BITS

cdef object MPQ = mpq, MPZ = mpz, ONE = mpz(1)


cdef bint has_limbs(Integer* integer, int size, uint64_t low, uint64_t high) noexcept:
    return integer.size == size and integer.limbs[0] == low and integer.limbs[1] == high


cdef check_layout():
    whole, fraction = mpz(5 << 64 | 3), mpq(-(7 << 64 | 1), 2 << 64)
    if not (
        has_limbs(numerator_of(whole), 2, 3, 5)
        and has_limbs(numerator_of(fraction), -2, 1, 7)
        and has_limbs(denominator_of(fraction), 2, 0, 2)
    ):
        raise ImportError("this gmpy2 does not store its numbers as lpx expects, in 64-bit limbs")


check_layout()


cdef inline Py_ssize_t slot_of(uint64_t key) noexcept:
    return (key * 0x9E3779B97F4A7C15ULL) >> (64 - SLOT_BITS)


cdef inline bint are_equal(Integer* a, Integer* b) noexcept:
    return a.size == b.size and memcmp(a.limbs, b.limbs, limb_count(a) * sizeof(uint64_t)) == 0


cdef list number_denominators(object[:] values, int64_t[::1] which):
    """The distinct denominators, 1 first. Sets `which` to the position of each value's own."""
    cdef list distinct = [ONE]
    cdef dict position = {ONE: 0}
    cdef int64_t[SLOTS] recent
    cdef Integer* own
    cdef Py_ssize_t k, slot
    for slot in range(SLOTS):
        recent[slot] = 0
    for k in range(values.shape[0]):
        value, slot = values[k], 0
        if type(value) is MPZ:
            which[k] = 0
            continue
        if type(value) is MPQ:
            own = denominator_of(value)
            slot = slot_of(own.limbs[0] + 3 * own.limbs[own.size - 1] + 7919 * own.size)
            if are_equal(own, numerator_of(distinct[recent[slot]])):
                which[k] = recent[slot]
                continue
        denominator = MPZ(value.denominator)
        which[k] = recent[slot] = position.setdefault(denominator, len(distinct))
        if which[k] == len(distinct):
            distinct.append(denominator)
    return distinct


def distinct_denominators(values):
    which = np.empty(len(values), dtype=np.int64)
    return number_denominators(np.require(values, object, "W"), which)


def clear_denominators(start, values):
    cdef const int64_t[:] first = np.asarray(start, dtype=np.int64)
    cdef object[:] exact = np.require(values, object, "W")
    cdef int64_t[::1] which = np.empty(len(values), dtype=np.int64)
    cdef list denominators = number_denominators(exact, which), present
    if first.shape[0] == 0 or first[0] != 0 or first[first.shape[0] - 1] != len(values):
        raise ValueError("the segments must cover the values")
    integers, multipliers = np.empty(len(values), object), np.empty(first.shape[0] - 1, object)
    cdef object[::1] multiplier = multipliers
    cdef int64_t[::1] last_segment = np.full(len(denominators), -1, dtype=np.int64)
    cdef list factors = [None] * len(denominators)
    cdef Products products = Products(exact, integers)
    cdef Py_ssize_t segment, k
    for segment in range(first.shape[0] - 1):
        if not first[segment] <= first[segment + 1] <= exact.shape[0]:
            raise ValueError("the segments must be in order")
        common, present = ONE, []
        for k in range(first[segment], first[segment + 1]):
            if last_segment[which[k]] != segment:
                last_segment[which[k]] = segment
                present.append(which[k])
                if which[k]:
                    common = lcm(common, denominators[which[k]])
        for own in present:
            factors[own] = divexact(common, denominators[own]) if own else common
        for k in range(first[segment], first[segment + 1]):
            products.set(k, factors[which[k]])
        multiplier[segment] = common
    return integers, multipliers


cdef class Products:
    """Numerators times factors. Values that share an object mostly share their product's too."""

    cdef object[:] values
    cdef object[::1] products
    # By the slot of a value's address: the last position that had it, and the factor used there.
    cdef int64_t[SLOTS] position
    cdef list factors

    def __cinit__(self, object[:] values, object[::1] products):
        self.values, self.products, self.factors = values, products, [None] * SLOTS

    cdef int set(self, Py_ssize_t k, factor) except -1:
        value = self.values[k]
        cdef Py_ssize_t slot = slot_of(<uint64_t><PyObject*>value)
        if self.factors[slot] is factor and self.values[self.position[slot]] is value:
            self.products[k] = self.products[self.position[slot]]
            return 0
        top = value.numerator if type(value) is MPQ else MPZ(value.numerator)
        self.products[k] = top if is_one(numerator_of(factor)) else top * factor
        self.position[slot], self.factors[slot] = k, factor
        return 0
