# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Exact solves with small square matrices, by Bareiss's fraction-free LU factorisation.

Each column is first multiplied to integers. Every entry met is then a minor of that matrix, and
every division is exact.
"""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.stdint cimport int64_t

from lpx.core._gmp cimport (
    mpz_clear, mpz_divexact, mpz_gcd, mpz_init, mpz_lcm, mpz_mul, mpz_set, mpz_set_ui, mpz_submul,
    take_integer,
)
from lpx.core._limbs cimport Integer, bit_length, is_one
from lpx.core._objects cimport Exact, bottom_of, top_of

import numpy as np

from lpx.core.clock import checkpoint
from lpx.core.vector import Vector


@cython.final
cdef class BareissSystem:
    cdef Py_ssize_t size, count
    # The factors by rows, the columns' multipliers, a solution, its denominator, and a spare.
    cdef Integer *table
    cdef Integer *multiplier
    cdef Integer *x
    cdef Integer *denominator
    cdef Integer *spare
    # The matrix's row in each position.
    cdef int64_t[::1] order

    def __init__(self, const int64_t[::1] start, const int64_t[::1] index, values):
        self.load(start, index, Exact(values), 0, start.shape[0] - 1)

    def __dealloc__(self):
        for k in range(self.count):
            mpz_clear(&self.table[k])
        PyMem_Free(self.table)

    cdef load(
        self, const int64_t[::1] start, const int64_t[::1] index, Exact values, Py_ssize_t first,
        Py_ssize_t size,
    ):
        """Take the diagonal block that begins at `first`."""
        cdef Py_ssize_t j, k
        cdef Integer *entry
        self.size, self.order = size, np.arange(size)
        self.table = <Integer *>PyMem_Malloc((size * size + 2 * size + 2) * sizeof(Integer))
        if self.table == NULL:
            raise MemoryError
        self.multiplier = self.table + size * size
        self.x = self.multiplier + size
        self.denominator = self.x + size
        self.spare = self.denominator + 1
        self.count = size * size + 2 * size + 2
        for k in range(self.count):
            mpz_init(&self.table[k])
        for j in range(size):
            common_denominator(&self.multiplier[j], values, start[first + j], start[first + j + 1])
            for k in range(start[first + j], start[first + j + 1]):
                if not first <= index[k] < first + size:
                    raise ValueError("the matrix is not square")
                entry = &self.table[(index[k] - first) * size + j]
                times_multiple(entry, values, k, &self.multiplier[j])

    cpdef bint factorise(self):
        cdef Py_ssize_t i, j, k, n = self.size
        cdef Integer *a = self.table
        for k in range(n):
            i = k
            while not a[i * n + k].size:
                i += 1
                if i == n:
                    return False
            self.order[i], self.order[k] = self.order[k], self.order[i]
            for j in range(n):
                a[i * n + j], a[k * n + j] = a[k * n + j], a[i * n + j]
            for i in range(k + 1, n):
                for j in range(k + 1, n):
                    self.eliminate(&a[i * n + j], &a[i * n + k], &a[k * n + j], k)
        return True

    cdef inline Integer *pivot(self, Py_ssize_t k) noexcept:
        return &self.table[k * (self.size + 1)]

    cdef inline void eliminate(
        self, Integer *entry, const Integer *left, const Integer *above, Py_ssize_t k
    ) noexcept:
        """entry ← (pivot k · entry − left · above) / pivot k − 1."""
        if entry.size or left.size and above.size:
            mpz_mul(self.spare, entry, self.pivot(k))
            mpz_submul(self.spare, left, above)
            if k:
                mpz_divexact(entry, self.spare, self.pivot(k - 1))
            else:
                mpz_set(entry, self.spare)

    cdef void substitute(self, Py_ssize_t down, Py_ssize_t across) noexcept:
        """Turn the right-hand side x / denominator into the solution. The strides may transpose."""
        cdef Py_ssize_t i, k, n = self.size
        for k in range(n):
            for i in range(k + 1, n):
                self.eliminate(&self.x[i], &self.table[i * down + k * across], &self.x[k], k)
        for i in reversed(range(n)):
            mpz_mul(self.spare, &self.x[i], self.pivot(n - 1))
            for k in range(i + 1, n):
                mpz_submul(self.spare, &self.table[i * down + k * across], &self.x[k])
            mpz_divexact(&self.x[i], self.spare, self.pivot(i))
        if n:
            mpz_mul(self.denominator, self.denominator, self.pivot(n - 1))

    cdef void solve_in_place(self) noexcept:
        self.substitute(self.size, 1)
        for j in range(self.size):
            mpz_mul(&self.x[j], &self.x[j], &self.multiplier[j])

    def solve(self, rhs):
        cdef Exact values = self.checked(rhs)
        for i in range(self.size):
            times_multiple(&self.x[i], values, self.order[i], self.denominator)
        self.solve_in_place()
        return self.in_lowest_terms(False)

    def solve_transposed(self, rhs):
        cdef Exact values = self.checked(rhs)
        for j in range(self.size):
            times_multiple(&self.x[j], values, j, self.denominator)
            mpz_mul(&self.x[j], &self.x[j], &self.multiplier[j])
        self.substitute(1, self.size)
        return self.in_lowest_terms(True)

    def solve_both(self, rhs, transposed_rhs):
        return [self.solve(rhs), self.solve_transposed(transposed_rhs)]

    cdef Exact checked(self, rhs):
        """A right-hand side, whose common denominator is stored."""
        cdef Exact values = Exact(rhs)
        if values.count != self.size:
            raise ValueError("the right-hand side has the wrong length")
        common_denominator(self.denominator, values, 0, self.size)
        return values

    cdef object in_lowest_terms(self, bint is_by_row):
        numerators = np.empty(self.size, object)
        cdef Py_ssize_t k
        mpz_gcd(self.spare, self.denominator, self.denominator)
        for k in range(self.size):
            if not is_one(self.spare):
                mpz_gcd(self.spare, self.spare, &self.x[k])
        if self.denominator.size < 0:
            self.spare.size = -self.spare.size
        for k in range(self.size):
            mpz_divexact(&self.x[k], &self.x[k], self.spare)
            numerators[self.order[k] if is_by_row else k] = take_integer(&self.x[k])
        mpz_divexact(self.denominator, self.denominator, self.spare)
        return Vector(numerators, take_integer(self.denominator))


cdef void common_denominator(
    Integer *result, Exact values, Py_ssize_t first, Py_ssize_t stop
) noexcept:
    mpz_set_ui(result, 1)
    for k in range(first, stop):
        if not is_one(bottom_of(values.at[k])):
            mpz_lcm(result, result, bottom_of(values.at[k]))


cdef void times_multiple(Integer *result, Exact values, Py_ssize_t k, Integer *multiple) noexcept:
    """Value k times a multiple of its denominator."""
    mpz_divexact(result, multiple, bottom_of(values.at[k]))
    mpz_mul(result, result, top_of(values.at[k]))


def column_bits(const int64_t[::1] start, values):
    cdef Exact numbers = Exact(values)
    result = np.zeros(start.shape[0] - 1, np.int64)
    cdef int64_t[::1] bits = result
    cdef Integer multiple
    cdef Py_ssize_t j, k
    mpz_init(&multiple)
    for j in range(bits.shape[0]):
        common_denominator(&multiple, numbers, start[j], start[j + 1])
        for k in range(start[j], start[j + 1]):
            if top_of(numbers.at[k]).size:
                bits[j] = max(
                    bits[j],
                    bit_length(top_of(numbers.at[k])) + bit_length(&multiple)
                    - bit_length(bottom_of(numbers.at[k])),
                )
    mpz_clear(&multiple)
    return result


def inverses(const int64_t[::1] sizes, const int64_t[::1] start, const int64_t[::1] index, values):
    cdef Exact numbers = Exact(values)
    cdef int64_t first = 0, size, i, j
    cdef list rows = [], columns = [], numerators = [], denominators = []
    cdef BareissSystem block
    for size in sizes:
        checkpoint()
        block = BareissSystem.__new__(BareissSystem)
        block.load(start, index, numbers, first, size)
        if not block.factorise():
            return None
        for j in range(size):
            mpz_set_ui(block.denominator, 1)
            for i in range(size):
                mpz_set_ui(&block.x[i], block.order[i] == j)
            block.solve_in_place()
            for i in range(size):
                rows.append(first + i)
                columns.append(first + j)
                numerators.append(take_integer(&block.x[i]))
        denominators += [take_integer(block.denominator)] * size
        first += size
    return (
        np.array(rows, np.int64),
        np.array(columns, np.int64),
        np.fromiter(numerators, object, len(numerators)),
        np.fromiter(denominators, object, len(denominators)),
    )
