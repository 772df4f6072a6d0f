# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Exact sparse sums Σ aₖ xₖ, one at a time and without the interpreter's lock.

Each xₖ is a dividend over a divisor. Terms whose divisors are one object are added first, with the
short denominators of coefficients and dividends cleared as they come. The parts are then joined in
pairs over the lcm of their divisors. Every step is an identity of fractions, so the sharing of
divisors decides the speed and never the value.
"""

from cpython.object cimport PyObject
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport calloc, free, qsort

from lpx.core._gmp cimport (
    mpz_addmul, mpz_clear, mpz_cmp, mpz_divexact, mpz_gcd, mpz_mul, mpz_set, mpz_set_ui, mpz_init,
    take_fraction, take_integer,
)
from lpx.core._limbs cimport Integer, is_one, limb_count
from lpx.core._objects cimport MPZ_TYPE, UNIT, Exact, bottom_of, infinite_sign, sign_of, top_of

import numpy as np
from gmpy2 import mpz

cdef extern from *:
    void prefetch "__builtin_prefetch"(const void*) nogil

cdef enum:
    # Parts are joined like the digits of a binary counter, so no more than this many wait.
    MOST_PARTS = 48
    # The cofactors of so many pairs of divisors are remembered.
    PAIRS = 61
    # What a term costs apart from its limbs, in limbs.
    TERM_WORK = 32
    # So many terms take about as long as a read from memory. As many empty ones follow the last.
    LOOKAHEAD = 8

cdef object ZERO_OBJECT = mpz(0)
cdef PyObject* ZERO = <PyObject*>ZERO_OBJECT


cdef class Integers:
    """An array of GMP's integers, which start at zero."""

    cdef Integer* at
    cdef Py_ssize_t count

    def __cinit__(self, Py_ssize_t count):
        self.at = <Integer*>calloc(count + 1, sizeof(Integer))
        if self.at == NULL:
            raise MemoryError
        self.count = count
        for k in range(count):
            mpz_init(&self.at[k])

    def __dealloc__(self):
        for k in range(self.count):
            mpz_clear(&self.at[k])
        free(self.at)


cdef struct Term:
    PyObject* coefficient
    PyObject* dividend
    PyObject* divisor


cdef inline void prefetch_ahead_of(Term* term) noexcept nogil:
    """Coefficients lie all over the heap: ask for one's object, and for a nearer one's limbs."""
    cdef PyObject* nearer = term[LOOKAHEAD // 2].coefficient
    prefetch(term[LOOKAHEAD].coefficient)
    if nearer:
        prefetch(top_of(nearer).limbs)
        prefetch(bottom_of(nearer).limbs)


cdef int by_divisor(const void* first, const void* second) noexcept nogil:
    """Equal objects side by side, and short divisors first, since they may divide the next."""
    cdef PyObject* a = (<Term*>first).divisor
    cdef PyObject* b = (<Term*>second).divisor
    return sign_of(top_of(a).size - top_of(b).size) or (a > b) - (a < b)


# The number top / (scale · divisor). The divisor is `shared`, or `own` if that is NULL.
cdef struct Part:
    Integer* top
    Integer* scale
    Integer* own
    PyObject* shared


cdef inline Integer* divisor_of(Part* part) noexcept nogil:
    return top_of(part.shared) if part.shared else part.own


# The factors that take two numbers to their lcm: first · for_first = second · for_second.
cdef struct Cofactors:
    PyObject* first
    PyObject* second
    Integer* for_first
    Integer* for_second


cdef class Adder:
    """The working space in which one thread forms sums."""

    cdef Integers store
    cdef Part[MOST_PARTS] parts
    cdef Cofactors[PAIRS] known
    cdef Cofactors fresh
    cdef Integer* common
    cdef Integer* left
    cdef Integer* right

    def __cinit__(self):
        self.store = Integers(3 * MOST_PARTS + 2 * PAIRS + 5)
        cdef Integer* at = self.store.at
        for k in range(MOST_PARTS):
            self.parts[k] = Part(at, at + 1, at + 2, NULL)
            at += 3
        for k in range(PAIRS):
            self.known[k] = Cofactors(NULL, NULL, at, at + 1)
            at += 2
        self.fresh = Cofactors(NULL, NULL, at, at + 1)
        self.common, self.left, self.right = at + 2, at + 3, at + 4

    cdef Part* total(self, Term* term, Term* end) noexcept nogil:
        """The sum of terms that are sorted by divisor. It is valid until the next call."""
        cdef Part* part = self.parts
        cdef uint64_t count = 0, carries
        while True:
            part.shared = term.divisor if term < end else UNIT
            part.top.size = 0
            set_word(part.scale, 1)
            while term < end and term.divisor == part.shared:
                prefetch_ahead_of(term)
                self.add_term(part, term)
                term += 1
            carries = count
            while part > self.parts and (carries & 1 or term == end):
                part, carries = part - 1, carries >> 1
                self.join(part, part + 1)
            if term == end:
                return part
            part, count = part + 1, count + 1

    cdef void subtract_from(self, PyObject* offset, Part* part) noexcept nogil:
        part.top.size = -part.top.size
        if top_of(offset).size:
            self.add(part, top_of(offset), divisor_of(part), bottom_of(offset))

    cdef void add_term(self, Part* part, Term* term) noexcept nogil:
        cdef PyObject* a = term.coefficient
        cdef PyObject* x = term.dividend
        self.add(part, top_of(a), top_of(x), times(self.left, bottom_of(a), bottom_of(x)))

    cdef void add(self, Part* part, Integer* factor, Integer* top, Integer* scale) noexcept nogil:
        """Add factor · top / scale to the part's top / scale."""
        if are_equal(part.scale, scale):
            pass
        elif part.top.size == 0:
            mpz_set(part.scale, scale)
        else:
            self.find(&self.fresh, part.scale, scale)
            multiply(part.top, self.fresh.for_first)
            multiply(part.scale, self.fresh.for_first)
            factor = times(self.right, factor, self.fresh.for_second)
        mpz_addmul(part.top, top, factor)

    cdef void join(self, Part* part, Part* other) noexcept nogil:
        """Add another part, over the lcm of the two divisors."""
        cdef Cofactors* to_lcm = &self.fresh
        if part.shared and other.shared:
            to_lcm = &self.known[(<uint64_t>part.shared + 3 * <uint64_t>other.shared) % PAIRS]
        if to_lcm.first != part.shared or to_lcm.second != other.shared or to_lcm == &self.fresh:
            to_lcm.first, to_lcm.second = part.shared, other.shared
            self.find(to_lcm, divisor_of(part), divisor_of(other))
        multiply(part.top, to_lcm.for_first)
        multiply(other.top, to_lcm.for_second)
        if other.shared and is_one(to_lcm.for_second):
            part.shared = other.shared
        elif not is_one(to_lcm.for_first):
            mpz_mul(part.own, divisor_of(part), to_lcm.for_first)
            part.shared = NULL
        self.add(part, top_of(UNIT), other.top, other.scale)

    cdef void find(self, Cofactors* to_lcm, Integer* first, Integer* second) noexcept nogil:
        cdef uint64_t word
        if first.size == 1 and second.size == 1:
            word = word_gcd(first.limbs[0], second.limbs[0])
            set_word(to_lcm.for_first, second.limbs[0] // word)
            set_word(to_lcm.for_second, first.limbs[0] // word)
        elif is_one(first):
            mpz_set(to_lcm.for_first, second)
            set_word(to_lcm.for_second, 1)
        else:
            mpz_gcd(self.common, first, second)
            mpz_divexact(to_lcm.for_first, second, self.common)
            mpz_divexact(to_lcm.for_second, first, self.common)

    cdef int compare(self, Part* part, PyObject* bound) noexcept nogil:
        """The sign of the part minus a bound, which is infinite if it is a float."""
        if infinite_sign(bound):
            return -infinite_sign(bound)
        cdef int own = sign_of(part.top.size), other = sign_of(top_of(bound).size)
        if own != other or own == 0:
            return sign_of(own - other)
        cdef Integer* factor = times(self.common, top_of(bound), part.scale)
        return sign_of(mpz_cmp(
            times(self.left, part.top, bottom_of(bound)),
            times(self.right, divisor_of(part), factor),
        ))

    cdef void cancel(self, Part* part, Integer* top, Integer* scale) noexcept nogil:
        """Write the part's top / scale in lowest terms."""
        if not is_one(part.scale):
            mpz_gcd(self.common, part.top, part.scale)
        if is_one(part.scale) or is_one(self.common):
            mpz_set(top, part.top)
            mpz_set(scale, part.scale)
        else:
            mpz_divexact(top, part.top, self.common)
            mpz_divexact(scale, part.scale, self.common)


cdef inline uint64_t word_gcd(uint64_t a, uint64_t b) noexcept nogil:
    while b:
        a, b = b, a % b
    return a


cdef inline void set_word(Integer* integer, uint64_t word) noexcept nogil:
    """Set an integer to a positive word."""
    if integer.allocated:
        integer.size, (<uint64_t*>integer.limbs)[0] = 1, word
    else:
        mpz_set_ui(integer, word)


cdef inline bint are_equal(Integer* a, Integer* b) noexcept nogil:
    return a.size == b.size and (a.limbs[0] == b.limbs[0] if a.size == 1 else mpz_cmp(a, b) == 0)


cdef inline Integer* times(Integer* space, Integer* a, Integer* b) noexcept nogil:
    """a · b, which is written to the space unless a factor is 1."""
    if is_one(a) or is_one(b):
        return b if is_one(a) else a
    mpz_mul(space, a, b)
    return space


cdef inline void multiply(Integer* integer, Integer* factor) noexcept nogil:
    if not is_one(factor):
        mpz_mul(integer, integer, factor)


cdef void divide(Part* part, PyObject* pivot) noexcept nogil:
    cdef Integer magnitude = top_of(pivot)[0]
    magnitude.size = limb_count(&magnitude)
    multiply(part.scale, &magnitude)
    multiply(part.top, bottom_of(pivot))
    part.top.size *= sign_of(top_of(pivot).size)


cdef class Sums:
    # Sum i has the terms from start[i] to start[i + 1]. They point into the arrays a, x and d.
    cdef int64_t[::1] start
    cdef Term* terms
    cdef Exact a, x, d, offsets, pivots
    cdef readonly object work
    cdef readonly int64_t total_work

    def __cinit__(
        self, Py_ssize_t size, target, source, coefficients, dividends, divisors, offsets=None,
        pivots=None,
    ):
        self.a, self.x, self.d = Exact(coefficients), Exact(dividends), Exact(divisors)
        self.offsets = None if offsets is None else Exact(offsets.reshape(size))
        self.pivots = None if pivots is None else Exact(pivots.reshape(size))
        if not len(target) == len(source) == self.a.count or self.x.count != self.d.count:
            raise ValueError("the arrays of a sparse sum differ in length")
        cdef Py_ssize_t k
        for k in range(self.d.count):
            if self.d.at[k].ob_type != MPZ_TYPE or top_of(self.d.at[k]).size <= 0:
                raise ValueError("a divisor must be a positive mpz")
        for k in range(0 if pivots is None else size):
            if top_of(self.pivots.at[k]).size == 0:
                raise ZeroDivisionError("a pivot is zero")
        self.start, self.work = np.zeros(size + 2, np.int64), np.zeros(size, np.int64)
        self.terms = <Term*>calloc(self.a.count + LOOKAHEAD, sizeof(Term))
        if self.terms == NULL:
            raise MemoryError
        self.sort(np.asarray(target, np.int64), np.asarray(source, np.int64), self.work)

    cdef int sort(self, const int64_t[:] to, const int64_t[:] at, int64_t[::1] work) except -1:
        """Sort the nonzero terms by their sum, with a counting sort, and then by divisor."""
        cdef PyObject** x = self.x.at
        cdef int64_t[::1] start = self.start
        cdef Py_ssize_t i, k
        for k in range(to.shape[0]):
            if not (0 <= to[k] < work.shape[0] and 0 <= at[k] < self.x.count):
                raise IndexError("a term of a sparse sum is out of range")
            start[to[k] + 2] += top_of(x[at[k]]).size != 0
        for i in range(work.shape[0]):
            start[i + 2] += start[i + 1]
        for k in range(to.shape[0]):
            if top_of(x[at[k]]).size:
                self.terms[start[to[k] + 1]] = Term(self.a.at[k], x[at[k]], self.d.at[at[k]])
                start[to[k] + 1] += 1
                work[to[k]] += TERM_WORK + limb_count(top_of(x[at[k]]))
        for i in range(work.shape[0]):
            self.total_work += work[i]
            for k in range(start[i] + 1, start[i + 1]):
                if self.terms[k].divisor != self.terms[k - 1].divisor:
                    qsort(self.terms + start[i], start[i + 1] - start[i], sizeof(Term), by_divisor)
                    break
        return 0

    def __dealloc__(self):
        free(self.terms)

    cdef inline Part* total(self, Adder adder, Py_ssize_t i) noexcept nogil:
        cdef Part* part = adder.total(self.terms + self.start[i], self.terms + self.start[i + 1])
        if self.offsets is not None:
            adder.subtract_from(self.offsets.at[i], part)
        if self.pivots is not None and part.top.size:
            divide(part, self.pivots.at[i])
        return part

    def values(self, slice chosen):
        cdef Py_ssize_t first, count, i
        first, count = span(chosen, len(self.work))
        cdef Adder adder = Adder()
        # A sum's dividend and divisor are objects that exist already, where `same` has an address.
        # Otherwise they are made from its top, scale and own divisor in `found`.
        cdef uint64_t[:, ::1] same = np.empty((count, 2), np.uint64)
        cdef Integers found = Integers(3 * count)
        cdef Part* part
        with nogil:
            for i in range(count):
                part = self.total(adder, first + i)
                same[i, 0] = <uint64_t>self.known_dividend(part, first + i)
                same[i, 1] = <uint64_t>(part.shared if part.top.size else UNIT)
                if not same[i, 0]:
                    adder.cancel(part, &found.at[3 * i], &found.at[3 * i + 1])
                if not same[i, 1]:
                    mpz_set(&found.at[3 * i + 2], part.own)
        dividends, divisors, distinct = np.empty(count, object), np.empty(count, object), {}
        cdef object[::1] dividend = dividends, divisor = divisors
        cdef Integer* at
        for i in range(count):
            at = &found.at[3 * i]
            if same[i, 0]:
                dividend[i] = <object><PyObject*>same[i, 0]
            else:
                dividend[i] = take_integer(at) if is_one(at + 1) else take_fraction(at, at + 1)
            if same[i, 1]:
                divisor[i] = <object><PyObject*>same[i, 1]
            else:
                own = take_integer(at + 2)
                divisor[i] = distinct.setdefault(own, own)
        return dividends, divisors

    cdef inline PyObject* known_dividend(self, Part* part, Py_ssize_t i) noexcept nogil:
        """An object that equals the top / scale of sum i: zero, or its first term's; else NULL."""
        if part.top.size == 0:
            return ZERO
        if self.start[i] == self.start[i + 1]:
            return NULL
        cdef PyObject* x = self.terms[self.start[i]].dividend
        return x if are_equal(part.top, top_of(x)) and are_equal(part.scale, bottom_of(x)) else NULL

    def compared(self, slice chosen, bounds):
        cdef Py_ssize_t first, count, i, side
        first, count = span(chosen, len(self.work))
        if any(len(limits) != len(self.work) for limits in bounds):
            raise ValueError("each sum needs a bound")
        cdef Exact bound = Exact(np.concatenate([limits[chosen] for limits in bounds]), True)
        signs = np.empty((len(bounds), count), np.int64)
        cdef int64_t[:, ::1] sign = signs
        cdef Adder adder = Adder()
        cdef Part* part
        with nogil:
            for i in range(count):
                part = self.total(adder, first + i)
                for side in range(sign.shape[0]):
                    sign[side, i] = adder.compare(part, bound.at[side * count + i])
        return signs


cdef tuple span(slice chosen, Py_ssize_t size):
    """The first position of a slice without a step, and its length."""
    first, last, _ = chosen.indices(size)
    return first, max(last - first, 0)
