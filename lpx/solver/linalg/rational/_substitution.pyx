# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Exact substitution in sparse equations, without the interpreter's lock.

An unknown is a fraction with a short denominator, over a long divisor that it shares with others.
Only short denominators are cancelled, so a step takes time linear in the length of its numbers. A
denominator that grows long is moved into a new divisor. Equal divisors are one object.
"""

cimport cython
from cpython.object cimport PyObject
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport qsort

from lpx.core._gmp cimport (
    mpz_addmul, mpz_cmp, mpz_divexact, mpz_fdiv_qr, mpz_gcd, mpz_lcm, mpz_mul, mpz_set, mpz_set_ui
)
from lpx.core._limbs cimport Integer, is_one, limb_count, numerator_of
from lpx.core._objects cimport UNIT, Exact, bottom_of, top_of

import numpy as np
from gmpy2 import divexact, lcm, mpq, mpz

from lpx.core.clock import checkpoint

cdef enum:
    # A denominator of up to this many limbs is short.
    SHORT_LIMBS = 8
    # The cofactors of so many sets of divisors are remembered.
    MOST_SETS = 64
    # The clock is read after sums of about this many limbs, and a term counts for this many more.
    LIMBS_PER_CHECKPOINT = 1 << 23
    TERM_LIMBS = 64

cdef object MPQ = mpq, ONE = <object>UNIT, MINUS_ONE = mpq(-1)
cdef PyObject* NEGATIVE_UNIT = <PyObject*>MINUS_ONE


# The product coefficient · fraction / divisor.
cdef struct Term:
    PyObject* coefficient
    PyObject* fraction
    PyObject* divisor


cdef int by_divisor(const void* first, const void* second) noexcept nogil:
    cdef PyObject* a = (<Term*>first).divisor
    cdef PyObject* b = (<Term*>second).divisor
    return (a > b) - (a < b)


cdef Exact new_fractions(Py_ssize_t count):
    """Zeros that are distinct objects, to be written in place."""
    return Exact(np.fromiter([MPQ() for _ in range(count)], object, count))


@cython.final
cdef class Substitution:
    cdef const int64_t[::1] start, index
    # The fractions are written in place, until `solution` hands them out.
    cdef Exact coefficients, rhs, fractions
    cdef uint64_t[::1] divisor_address
    cdef dict divisors, joined
    # The latest sum is total / (scale · divisor). The other integers are working space.
    cdef Integer* total
    cdef Integer* scale
    cdef PyObject* divisor
    cdef Integer* part
    cdef Integer* factor
    cdef Integer* spare
    cdef Term* terms
    cdef PyObject** cofactors
    cdef list memory
    cdef int64_t work

    def __cinit__(self, start, index, coefficients, rhs):
        cdef Py_ssize_t size = len(start) - 1
        if len(rhs) != size:
            raise ValueError("each equation needs a right-hand side")
        self.start, self.index = start, index
        self.coefficients, self.rhs = Exact(coefficients), Exact(rhs)
        self.fractions = new_fractions(size)
        self.divisor_address = np.full(size, <uint64_t>UNIT, np.uint64)
        self.divisors, self.joined, self.memory = {ONE: ONE}, {}, []
        self.total, self.scale, self.part = self.integer(), self.integer(), self.integer()
        self.factor, self.spare = self.integer(), self.integer()
        self.terms = <Term*>self.space((size + 1) * sizeof(Term))
        self.cofactors = <PyObject**>self.space((size + 1) * sizeof(PyObject*))

    cdef Integer* integer(self) except NULL:
        self.memory.append(mpz())
        return numerator_of(self.memory[len(self.memory) - 1])

    cdef void* space(self, Py_ssize_t size) except NULL:
        cdef uint64_t[::1] words = np.empty(size // sizeof(uint64_t), np.uint64)
        self.memory.append(words)
        return &words[0]

    def solve(self, const int64_t[:] equations, const int64_t[:] unknowns):
        cdef Py_ssize_t step
        with nogil:
            for step in range(equations.shape[0]):
                self.solve_for(equations[step], unknowns[step])

    def assign(self, const int64_t[:] unknowns, numerators, denominator):
        cdef Exact tops = Exact(numerators)
        denominator = mpz(denominator)
        cdef bint is_short = limb_count(numerator_of(denominator)) <= SHORT_LIMBS
        cdef PyObject* divisor = UNIT if is_short else self.shared(denominator)
        cdef Py_ssize_t k
        for k in range(unknowns.shape[0]):
            mpz_set(self.total, top_of(tops.at[k]))
            mpz_set(self.scale, numerator_of(denominator if is_short else ONE))
            self.divisor = divisor
            self.divisor_address[unknowns[k]] = <uint64_t>self.store(self.fractions.at[unknowns[k]])

    def residuals(self, const int64_t[:] equations):
        cdef Exact found = new_fractions(equations.shape[0])
        cdef uint64_t[::1] divisors = np.empty(equations.shape[0], np.uint64)
        cdef Py_ssize_t k
        with nogil:
            for k in range(equations.shape[0]):
                self.add_up(equations[k], -1)
                self.total.size = -self.total.size
                divisors[k] = <uint64_t>self.store(found.at[k])
        return as_arrays(found, divisors)

    def solution(self):
        return as_arrays(self.fractions, self.divisor_address)

    cdef int solve_for(self, int64_t i, int64_t j) except -1 nogil:
        cdef PyObject* pivot = self.add_up(i, j)
        mpz_divexact(self.scale, self.scale, bottom_of(pivot))
        mpz_mul(self.scale, self.scale, top_of(pivot))
        if self.scale.size < 0:
            self.scale.size = -self.scale.size
        else:
            self.total.size = -self.total.size
        self.divisor_address[j] = <uint64_t>self.store(self.fractions.at[j])
        return 0

    cdef PyObject* add_up(self, int64_t i, int64_t skipped) except NULL nogil:
        """Sum equation i's terms, but for one unknown's, minus its right-hand side.

        Returns that unknown's coefficient, or else -1. The scale is a multiple of its denominator.
        """
        cdef PyObject* pivot = NEGATIVE_UNIT
        cdef Term* end = self.terms
        cdef int64_t j, k
        if top_of(self.rhs.at[i]).size:
            end[0] = Term(self.rhs.at[i], NEGATIVE_UNIT, UNIT)
            end += 1
        for k in range(self.start[i], self.start[i + 1]):
            j = self.index[k]
            if j == skipped:
                pivot = self.coefficients.at[k]
            elif top_of(self.fractions.at[j]).size:
                end.coefficient, end.fraction = self.coefficients.at[k], self.fractions.at[j]
                end.divisor = <PyObject*>self.divisor_address[j]
                end += 1
        mpz_set(self.scale, bottom_of(pivot))
        self.sum_terms(end - self.terms)
        self.work += (end - self.terms + 1) * (TERM_LIMBS + limb_count(self.total))
        if self.work > LIMBS_PER_CHECKPOINT:
            self.work = 0
            with gil:
                checkpoint()
        return pivot

    cdef int sum_terms(self, Py_ssize_t count) except -1 nogil:
        """Sum over the lcm of the denominators and the scale, and over that of the divisors."""
        cdef Py_ssize_t k
        cdef Term* term
        cdef Integer* own
        for k in range(count):
            own = self.denominator(&self.terms[k])
            if not is_one(own) and mpz_cmp(own, self.scale):
                mpz_lcm(self.scale, self.scale, own)
        self.group_by_divisor(count)
        cdef PyObject** cofactor = self.cofactors
        self.total.size = self.part.size = 0
        for k in range(count):
            term = &self.terms[k]
            mpz_addmul(
                self.total if cofactor[0] == UNIT else self.part,
                top_of(term.fraction),
                self.scaled_coefficient(term),
            )
            if k + 1 == count or term[1].divisor != term.divisor:
                mpz_addmul(self.total, self.part, top_of(cofactor[0]))
                self.part.size, cofactor = 0, cofactor + 1
        return 0

    cdef inline Integer* denominator(self, Term* term) noexcept nogil:
        if is_one(bottom_of(term.fraction)):
            return bottom_of(term.coefficient)
        mpz_mul(self.spare, bottom_of(term.coefficient), bottom_of(term.fraction))
        return self.spare

    cdef inline Integer* scaled_coefficient(self, Term* term) noexcept nogil:
        cdef Integer* own = self.denominator(term)
        if mpz_cmp(own, self.scale) == 0:
            return top_of(term.coefficient)
        mpz_divexact(self.factor, self.scale, own)
        mpz_mul(self.factor, self.factor, top_of(term.coefficient))
        return self.factor

    cdef int group_by_divisor(self, Py_ssize_t count) except -1 nogil:
        """Sort the terms, set the divisor to their lcm, and list the cofactor of each group."""
        cdef Py_ssize_t k, groups = 0
        for k in range(1, count):
            if self.terms[k].divisor != self.terms[0].divisor:
                qsort(self.terms, count, sizeof(Term), by_divisor)
                break
        cdef PyObject** group = self.cofactors
        for k in range(count):
            if k == 0 or self.terms[k].divisor != group[groups - 1]:
                group[groups] = self.terms[k].divisor
                groups += 1
        if groups <= 1:
            self.divisor, group[0] = group[0] if groups else UNIT, UNIT
        elif groups == 2 and (group[0] == UNIT or group[1] == UNIT):
            self.divisor = group[1] if group[0] == UNIT else group[0]
            group[0], group[1] = group[1], group[0]
        else:
            with gil:
                self.join(groups)
        return 0

    cdef int join(self, Py_ssize_t groups) except -1:
        """Replace the groups' divisors by their cofactors in the lcm."""
        key = tuple([<uint64_t>self.cofactors[k] for k in range(groups)])
        if key not in self.joined:
            if len(self.joined) == MOST_SETS:
                del self.joined[next(iter(self.joined))]
            divisors = [<object>self.cofactors[k] for k in range(groups)]
            common = <object>self.shared(lcm(*divisors))
            cofactors = [ONE if own is common else divexact(common, own) for own in divisors]
            self.joined[key] = common, cofactors
        common, cofactors = self.joined[key]
        self.divisor = <PyObject*>common
        for k in range(groups):
            self.cofactors[k] = <PyObject*>cofactors[k]
        return 0

    cdef PyObject* shared(self, divisor) except NULL:
        divisor = self.divisors.setdefault(divisor, divisor)
        return <PyObject*>divisor

    cdef PyObject* store(self, PyObject* fraction) except NULL nogil:
        """Write the latest sum as a fraction in lowest terms, and return its divisor."""
        if is_one(self.scale) or self.total.size == 0:
            mpz_set(top_of(fraction), self.total)
            mpz_set_ui(bottom_of(fraction), 1)
            return self.divisor if self.total.size else UNIT
        self.cancel(top_of(fraction))
        if limb_count(self.scale) <= SHORT_LIMBS:
            mpz_set(bottom_of(fraction), self.scale)
            return self.divisor
        mpz_set_ui(bottom_of(fraction), 1)
        with gil:
            longer = mpz()
            mpz_mul(numerator_of(longer), top_of(self.divisor), self.scale)
            return self.shared(longer)

    cdef void cancel(self, Integer* top) noexcept nogil:
        """Write total / scale as top / scale in lowest terms, with only one long division."""
        mpz_fdiv_qr(top, self.spare, self.total, self.scale)
        mpz_gcd(self.factor, self.spare, self.scale)
        mpz_divexact(self.scale, self.scale, self.factor)
        if self.spare.size:
            mpz_divexact(self.spare, self.spare, self.factor)
            mpz_addmul(self.spare, top, self.scale)
            mpz_set(top, self.spare)


cdef tuple as_arrays(Exact fractions, uint64_t[::1] divisor_address):
    cdef Py_ssize_t k, size = divisor_address.shape[0]
    divisors = [<object><PyObject*>divisor_address[k] for k in range(size)]
    return fractions.array, np.fromiter(divisors, object, size)
