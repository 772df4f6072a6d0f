# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Radix conversion between integers and base-p digits, by divide and conquer and without the lock.

Horner's rule converts a short run of digits. Level k joins two halves of 2ᵏ⁻¹ runs each.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from lpx.core._gmp cimport (
    mpz_add_ui, mpz_addmul, mpz_cmp, mpz_fdiv_q_ui, mpz_fdiv_qr, mpz_mul, mpz_mul_ui, mpz_set,
    mpz_sub,
)
from lpx.core._limbs cimport Integer, numerator_of
from lpx.core._objects cimport Exact, top_of
from lpx.solver.linalg._modular cimport mod_reduce, uint128

import numpy as np
from gmpy2 import mpz

from lpx.core.clock import checkpoint

cdef enum:
    # Up to this many digits Horner's rule beats splitting in halves.
    LONGEST_RUN = 24
    LEVELS = 48
    # Multiplying digit by digit by a factor of up to this length beats converting the product.
    LONGEST_FACTOR_BITS = 30000


@cython.final
cdef class Radix:
    cdef uint64_t prime
    cdef int64_t count, run, levels
    cdef readonly object modulus
    cdef Integer* power[LEVELS]
    cdef list powers

    def __cinit__(self, prime, int64_t count):
        self.prime, self.count, self.run, self.modulus = prime, count, count, mpz(prime) ** count
        while self.run > LONGEST_RUN:
            self.run, self.levels = (self.run + 1) // 2, self.levels + 1
        self.powers = []
        for level in range(self.levels):
            self.powers.append(self.powers[level - 1] ** 2 if level else mpz(prime) ** self.run)
            self.power[level] = numerator_of(self.powers[level])

    def integers(self, const uint64_t[:, ::1] digits, factor):
        cdef Integer* space[LEVELS]
        cdef list memory = self.allocate(space)
        half, factor = self.modulus >> 1, mpz(factor)
        cdef Integer* modulus = numerator_of(self.modulus)
        cdef Integer* largest = numerator_of(half)
        cdef Integer* multiplier = numerator_of(factor)
        cdef Integer* value
        cdef Py_ssize_t k
        if digits.shape[1] < self.count:
            raise ValueError("there are too few digits")
        result = [mpz() for _ in range(digits.shape[0])]
        cdef Exact values = Exact(np.fromiter(result, object, len(result)))
        with nogil:
            for k in range(digits.shape[0]):
                value = top_of(values.at[k])
                self.join(value, &digits[k, 0], self.count, self.levels, space)
                mpz_mul(space[0], value, multiplier)
                mpz_fdiv_qr(space[0], value, space[0], modulus)
                if mpz_cmp(value, largest) > 0:
                    mpz_sub(value, value, modulus)
        return result

    def digits(self, products):
        table = np.empty((len(products), self.count), np.uint64)
        known = {}
        for row, (own, shared) in zip(table, products):
            checkpoint()
            if own.bit_length() > LONGEST_FACTOR_BITS:
                own, shared = mpz(1), own * shared
            if shared not in known:
                known[shared] = self.digits_of(shared)
            multiply(self.digits_of(own), known[shared], row, self.prime)
        return table

    cdef object digits_of(self, integer):
        """Its digits, without most of the leading zeros."""
        cdef int64_t count = min(integer.bit_length() // 60 + 1, self.count)
        cdef uint64_t[::1] digits = np.empty(count, np.uint64)
        cdef Integer* space[LEVELS]
        cdef list memory = self.allocate(space)
        integer = mpz(integer)
        mpz_set(space[self.levels], numerator_of(integer))
        with nogil:
            self.split(space[self.levels], &digits[0], count, self.levels, space)
        return digits

    cdef list allocate(self, Integer** space):
        """An integer of working space for each level, which lives as long as the list."""
        memory = [mpz() for _ in range(self.levels + 1)]
        for level in range(self.levels + 1):
            space[level] = numerator_of(memory[level])
        return memory

    cdef void join(
        self, Integer* value, const uint64_t* digits, int64_t count, int64_t level, Integer** space
    ) noexcept nogil:
        cdef int64_t s, half = self.run << level >> 1
        if level == 0:
            value.size = 0
            for s in range(count - 1, -1, -1):
                mpz_mul_ui(value, value, self.prime)
                mpz_add_ui(value, value, digits[s])
            return
        self.join(value, digits, min(count, half), level - 1, space)
        if count > half:
            self.join(space[level - 1], digits + half, count - half, level - 1, space)
            mpz_addmul(value, space[level - 1], self.power[level - 1])

    cdef void split(
        self, Integer* value, uint64_t* digits, int64_t count, int64_t level, Integer** space
    ) noexcept nogil:
        """The value is overwritten."""
        cdef int64_t s, half = self.run << level >> 1
        if level == 0:
            for s in range(count):
                digits[s] = mpz_fdiv_q_ui(value, value, self.prime)
            return
        if count > half:
            mpz_fdiv_qr(space[level - 1], value, value, self.power[level - 1])
            self.split(space[level - 1], digits + half, count - half, level - 1, space)
        self.split(value, digits, min(count, half), level - 1, space)


cdef int multiply(
    const uint64_t[::1] a, const uint64_t[::1] b, uint64_t[::1] product, uint64_t p
) except -1:
    """Long multiplication in base p. A column's sum is overflows · 2¹²⁸ + total."""
    cdef uint128 term, total = 0, inverse = pow(<object>p, -1, 1 << 64)
    cdef uint64_t overflows, wrap = mod_reduce(total - 1, p) + 1
    cdef int64_t s, k
    # A Newton step gives 1/p modulo 2¹²⁸, for the exact division that leaves the carry.
    inverse *= 2 - inverse * p
    with nogil:
        for s in range(product.shape[0]):
            overflows = 0
            for k in range(max(s + 1 - b.shape[0], 0), min(s + 1, a.shape[0])):
                term = <uint128>a[k] * b[s - k]
                total += term
                overflows += total < term
            product[s] = mod_reduce(<uint128>overflows * wrap + mod_reduce(total, p), p)
            total = (total - product[s]) * inverse
    return 0
