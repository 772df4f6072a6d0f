# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""The inner loop of Dixon's p-adic lifting: one base-p digit of x in A x = b per step.

Each bᵢ is a short coefficient times a long number, which arrives digit by digit. Step s solves
A xₛ ≡ r + bₛ modulo p, and the next residual is r ← (r + bₛ − A xₛ) / p. That is never larger than
the sum of its row's coefficients, so it is computed in as many words as that sum needs, and wraps.

Rows are short, and the end of a loop over one would be mispredicted. So rows that do not depend on
each other are sorted by length.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from lpx.core._gmp cimport mpn_addmul_1
from lpx.core._limbs cimport Integer, limb_count
from lpx.core._objects cimport Exact, top_of
from lpx.solver.linalg._modular cimport mod_gather, mod_minus, mod_reduce, mod_times, uint128

import numpy as np

cdef enum:
    # Rows of up to this many words have unrolled loops, and wider ones call GMP.
    UNROLLED_WORDS = 6


@cython.final
cdef class Triangle:
    # Operation t sets x[index[k]] to Σ residue · x[index] over its terms, where k is the first.
    cdef int64_t[::1] start
    cdef int32_t[::1] index
    cdef uint64_t[::1] residue

    def __cinit__(
        self, const int64_t[::1] start, const int32_t[::1] index, const uint64_t[::1] residue,
        const uint64_t[::1] own, const uint64_t[::1] scale, uint64_t prime, bint is_lower,
    ):
        cdef int64_t[::1] order = schedule(start, index, own, is_lower)
        cdef int64_t t, i, k, at = 0
        self.start = np.zeros(order.shape[0] + 1, np.int64)
        self.index = np.empty(index.shape[0] + order.shape[0] + 1, np.int32)
        self.residue = np.empty(self.index.shape[0], np.uint64)
        for t in range(order.shape[0]):
            i = order[t]
            self.index[at], self.residue[at] = i, own[i]
            at += 1
            for k in range(start[i], start[i + 1]):
                self.index[at] = index[k]
                self.residue[at] = mod_minus(0, mod_times(residue[k], scale[i], prime), prime)
                at += 1
            self.start[t + 1] = at

    cdef void solve(self, uint64_t* x, uint64_t p) noexcept nogil:
        cdef const int64_t* start = &self.start[0]
        cdef const int32_t* index = &self.index[0]
        cdef const uint64_t* residue = &self.residue[0]
        cdef int64_t t, at
        for t in range(self.start.shape[0] - 1):
            at = start[t]
            x[index[at]] = mod_gather(residue + at, index + at, x, start[t + 1] - at, p)


cdef object schedule(
    const int64_t[::1] start, const int32_t[::1] index, const uint64_t[::1] own, bint is_lower
):
    """The rows of a triangle that change x, by their depth in its dependencies and their length."""
    cdef int64_t size = own.shape[0], step, i, k, idle = 0
    cdef int64_t[::1] depth, key
    depth, key = np.zeros((2, size), np.int64)
    for step in range(size):
        i = step if is_lower else size - 1 - step
        for k in range(start[i], start[i + 1]):
            depth[i] = max(depth[i], depth[index[k]] + 1)
        key[i] = depth[i] * size + start[i + 1] - start[i]
        if key[i] == 0 and own[i] == 1:
            key[i], idle = -1, idle + 1
    return np.argsort(key)[idle:]


@cython.final
cdef class Lifter:
    cdef Triangle forward, backward
    # The present digits: those of the unknowns, and then those of the long numbers.
    cdef uint64_t[::1] x
    # Words that are congruent to the residuals modulo p.
    cdef uint64_t[::1] residue
    cdef const uint64_t[:, ::1] long_digits
    # Row i's right-hand side is rhs_residue[i] · x[rhs_source[i]] modulo p.
    cdef const int64_t[::1] rhs_source
    cdef const uint64_t[::1] rhs_residue
    # For each row in turn, `layout` has its number, its width in words, its count of terms and
    # their sources in x. `words` has its residual and its coefficients, in two's complement.
    cdef int32_t[::1] layout
    cdef uint64_t[::1] words
    cdef const int64_t[::1] spikes
    cdef const uint64_t[::1] weights
    cdef uint128 carry
    cdef readonly uint64_t prime
    cdef uint64_t inverse
    cdef int64_t size, steps
    cdef readonly int64_t spike_count, work

    def __cinit__(self, triangles, rows, rhs, spikes, weights, prime):
        self.forward, self.backward = triangles
        coefficients, self.rhs_residue, source, self.long_digits = rhs
        self.size, self.spikes, self.weights = len(source), spikes, weights
        self.rhs_source, self.spike_count = source + self.size, len(spikes)
        self.prime, self.inverse = prime, pow(prime, -1, 1 << 64)
        self.x, self.residue = np.zeros((2, self.size + self.long_digits.shape[0]), np.uint64)
        start, index, integers = rows
        self.lay_out(start, index, Exact(integers), Exact(coefficients))
        self.work = self.words.shape[0] + self.forward.index.shape[0] + self.backward.index.shape[0]

    cdef int lay_out(
        self, const int64_t[::1] start, const int64_t[::1] index, Exact a, Exact b
    ) except -1:
        cdef int64_t i, k, words = 0, count
        cdef int64_t[::1] width, key
        width, key = np.empty((2, self.size), np.int64)
        for i in range(self.size):
            width[i] = row_width(a, start[i], start[i + 1], top_of(b.at[i]))
            count = start[i + 1] - start[i] + (top_of(b.at[i]).size != 0)
            key[i], words = width[i] << 32 | count, words + width[i] * (count + 1)
        self.layout = np.empty(index.shape[0] + 4 * self.size, np.int32)
        self.words = np.zeros(words, np.uint64)
        cdef int32_t* layout = &self.layout[0]
        cdef uint64_t* word = &self.words[0]
        cdef int64_t[::1] order = np.argsort(key)
        for i in order:
            count = <int32_t>key[i]
            layout[0], layout[1], layout[2] = i, width[i], count
            layout, word = layout + 3, word + width[i]
            for k in range(start[i], start[i] + count):
                if k < start[i + 1]:
                    layout[0] = index[k]
                    write_words(word, width[i], top_of(a.at[k]), -1)
                else:
                    layout[0] = self.rhs_source[i]
                    write_words(word, width[i], top_of(b.at[i]), 1)
                layout, word = layout + 1, word + width[i]
        return 0

    def lift(self, uint64_t[::1] combined, uint64_t[:, ::1] digits):
        cdef int64_t s, k
        cdef uint64_t* x
        with nogil:
            for s in range(combined.shape[0]):
                x = self.step()
                for k in range(self.spikes.shape[0]):
                    self.carry += <uint128>x[self.spikes[k]] * self.weights[k]
                combined[s] = mod_reduce(self.carry, self.prime)
                self.carry //= self.prime
                for k in range(digits.shape[0]):
                    digits[k, s] = x[self.spikes[k]]

    cdef uint64_t* step(self) noexcept nogil:
        """The next digits."""
        cdef uint64_t* x = &self.x[0]
        cdef uint64_t* residue = &self.residue[0]
        cdef const uint64_t* coefficient = &self.rhs_residue[0]
        cdef const int64_t* source = &self.rhs_source[0]
        cdef uint64_t p = self.prime
        cdef int64_t i
        cdef bint has_digit = self.steps < self.long_digits.shape[1]
        for i in range(self.long_digits.shape[0]):
            x[self.size + i] = self.long_digits[i, self.steps] if has_digit else 0
        for i in range(self.size):
            x[i] = mod_reduce(<uint128>coefficient[i] * x[source[i]] + residue[i], p)
        self.forward.solve(x, p)
        self.backward.solve(x, p)
        self.update_residuals(x, residue)
        self.steps += 1
        return x

    cdef void update_residuals(self, const uint64_t* x, uint64_t* residue) noexcept nogil:
        cdef const int32_t* row = &self.layout[0]
        cdef uint64_t* words = &self.words[0]
        cdef uint64_t p = self.prime, inverse = self.inverse
        cdef int64_t _, width
        for _ in range(self.size):
            # A constant width lets the compiler keep the residual in registers.
            width = row[1]
            if width == 1:
                residue[row[0]] = update_narrow(words, 1, row, x, p, inverse)
            elif width == 2:
                residue[row[0]] = update_narrow(words, 2, row, x, p, inverse)
            elif width == 3:
                residue[row[0]] = update_narrow(words, 3, row, x, p, inverse)
            elif width <= UNROLLED_WORDS:
                residue[row[0]] = update_narrow(words, width, row, x, p, inverse)
            else:
                residue[row[0]] = update_wide(words, width, row, x, p, inverse)
            words += width * (row[2] + 1)
            row += 3 + row[2]


cdef inline uint64_t update_narrow(
    uint64_t* words, int64_t width, const int32_t* row, const uint64_t* x,
    uint64_t p, uint64_t inverse,
) noexcept nogil:
    """Advance one row's residual, and return a word that is congruent to it."""
    cdef uint64_t[UNROLLED_WORDS] total
    cdef uint128 carry
    cdef int64_t k, t
    for t in range(width):
        total[t] = words[t]
    for k in range(row[2]):
        carry = 0
        for t in range(width):
            carry = <uint128>words[(k + 1) * width + t] * x[row[3 + k]] + total[t] + (carry >> 64)
            total[t] = <uint64_t>carry
    return divide(words, total, width, p, inverse)


cdef uint64_t update_wide(
    uint64_t* words, int64_t width, const int32_t* row, const uint64_t* x,
    uint64_t p, uint64_t inverse,
) noexcept nogil:
    cdef int64_t k
    for k in range(row[2]):
        mpn_addmul_1(words, words + (k + 1) * width, width, x[row[3 + k]])
    return divide(words, words, width, p, inverse)


cdef inline uint64_t divide(
    uint64_t* quotient, const uint64_t* total, int64_t width, uint64_t p, uint64_t inverse
) noexcept nogil:
    """Exact division by p, given 1/p modulo 2⁶⁴. Returns a word ≡ the quotient modulo p."""
    cdef uint64_t word = 0, borrow = 0
    cdef int64_t t
    for t in range(width):
        word = (total[t] - borrow) * inverse
        borrow = <uint64_t>((<uint128>word * p) >> 64) + (total[t] < borrow)
        quotient[t] = word
    # The top word has a sign, and 8p is just below 2⁶⁴.
    word += 8 * p * (word >> 63)
    for t in range(width - 2, -1, -1):
        word = mod_reduce(<uint128>word << 64 | quotient[t], p)
    return word


cdef int64_t row_width(Exact a, int64_t first, int64_t stop, Integer* b) noexcept:
    """Words enough for the sum of a row's absolute values, with a sign."""
    cdef int64_t k, width = max(limb_count(b), 1)
    for k in range(first, stop):
        width = max(width, limb_count(top_of(a.at[k])))
    cdef uint128 top = word_at(b, width - 1) + <uint128>1
    for k in range(first, stop):
        top += word_at(top_of(a.at[k]), width - 1) + <uint128>1
    return width + (top >> 63 != 0)


cdef inline uint64_t word_at(Integer* integer, int64_t t) noexcept:
    return integer.limbs[t] if t < limb_count(integer) else 0


cdef void write_words(uint64_t* words, int64_t width, Integer* integer, int sign) noexcept:
    """Write sign · integer in two's complement."""
    cdef bint is_negative = sign * integer.size < 0
    cdef uint64_t carry = 1
    cdef int64_t t
    for t in range(width):
        words[t] = word_at(integer, t)
        if is_negative:
            words[t] = ~words[t] + carry
            carry &= words[t] == 0


def products(const uint64_t[::1] a, const uint64_t[::1] b, uint64_t prime):
    result = np.empty(a.shape[0], dtype=np.uint64)
    cdef uint64_t[::1] product = result
    cdef int64_t k
    for k in range(a.shape[0]):
        product[k] = mod_times(a[k], b[k], prime)
    return result
