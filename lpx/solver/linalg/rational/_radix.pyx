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

import numpy as np
from gmpy2 import mpz

from lpx.core.clock import checkpoint

cdef enum:
    # Up to this many digits Horner's rule beats splitting in halves.
    LONGEST_RUN = 24
    LEVELS = 48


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

    def digits(self, integers):
        table = np.zeros((len(integers), self.count), np.uint64)
        cdef uint64_t[:, ::1] digits = table
        cdef Integer* space[LEVELS]
        cdef list memory = self.allocate(space)
        cdef Py_ssize_t k
        for k in range(digits.shape[0]):
            checkpoint()
            integer = mpz(integers[k])
            mpz_set(space[self.levels], numerator_of(integer))
            with nogil:
                self.split(space[self.levels], &digits[k, 0], self.count, self.levels, space)
        return table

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
