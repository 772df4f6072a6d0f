# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""The fast path for parsing numbers: ASCII decimals and fractions p/q of ordinary length.

The syntax is checked here. Digits that fit 64 bits, as nearly all do, are converted here too, and
longer ones by GMP.
"""

from cpython.unicode cimport PyUnicode_DecodeASCII
from libc.stdint cimport int32_t, int8_t, uint64_t

from lpx.core._gmp cimport mpz_mul_ui, mpz_set_ui
from lpx.core._limbs cimport Integer, denominator_of, numerator_of
from lpx.io.text._words cimport Cursor, Table, Words, is_digit

from gmpy2 import mpq, mpz

from lpx.core.clock import checkpoint


cpdef enum Category:
    INVALID, PLAIN, LARGE, HUGE_IN_FULL, HUGE_BY_EXPONENT, INFINITE


cdef enum:
    # Some solvers take a bound of 1e20 or more for infinite, and most do so from 1e30.
    PLAIN_DIGITS = 20
    LARGE_DIGITS = 30
    WORD_DIGITS = 19  # fits 64 bits
    LONGEST_WORD = 10_000  # takes well under a millisecond; a longer one needs its own checkpoint
    CODES_PER_CHECKPOINT = 1 << 8  # a tenth of a second, should all be of that length

SOMETIMES_INFINITE = mpq(10) ** PLAIN_DIGITS
USUALLY_INFINITE = mpq(10) ** LARGE_DIGITS


# A run of digits. `significant` counts them from the first nonzero one, and `value` holds only
# while there are at most WORD_DIGITS of those.
cdef struct Digits:
    uint64_t value
    int significant


# The number ±top · 10^shift, or ±top / bottom. Its digits lie between `start` and `end`, with any
# point or slash.
cdef struct Number:
    Cursor start, end
    Digits top, bottom
    int shift
    bint is_negative, is_fraction, has_exponent


cdef inline Cursor skip_sign(Cursor at, Cursor end) noexcept:
    return at + (at < end and (at[0] == c'+' or at[0] == c'-'))


cdef inline Cursor read_digits(Cursor at, Cursor end, Digits* digits) noexcept:
    cdef uint64_t value = digits.value
    if not digits.significant:
        while at < end and at[0] == c'0':
            at += 1
    cdef Cursor first = at
    while at < end and is_digit(at[0]):
        value = 10 * value + (at[0] - c'0')
        at += 1
    digits.value = value
    digits.significant += at - first
    return at


cdef bint scan(Cursor at, Cursor end, int most_exponent, Number* number) noexcept:
    """Take a nonempty word apart. False if it is no number, or has too large an exponent."""
    cdef Cursor start = skip_sign(at, end)
    number[0] = Number(start, end, Digits(0, 0), Digits(0, 0), 0, at[0] == c'-', False, False)
    at = read_digits(start, end, &number.top)
    cdef Py_ssize_t whole = at - start, places = 0
    if whole and at < end and at[0] == c'/':
        number.is_fraction = True
        return read_digits(at + 1, end, &number.bottom) == end and number.bottom.significant > 0
    if at < end and at[0] == c'.':
        places = read_digits(at + 1, end, &number.top) - (at + 1)
        at += 1 + places
    number.end, number.shift = at, -places
    return whole + places > 0 and (at == end or scan_exponent(at, end, most_exponent, number))


cdef bint scan_exponent(Cursor at, Cursor end, int most_exponent, Number* number) noexcept:
    cdef Digits size = Digits(0, 0)
    cdef Cursor digits = skip_sign(at + 1, end)
    if at[0] not in b"eEdD" or digits == end or read_digits(digits, end, &size) != end:
        return False
    if size.significant > WORD_DIGITS or size.value > <uint64_t>most_exponent:
        return False
    number.shift += -<int>size.value if at[1] == c'-' else <int>size.value
    number.has_exponent = True
    return True


cdef str signed_text(Number* number):
    """The number without its exponent, and without a plus sign."""
    cdef Cursor start = number.start - number.is_negative
    return PyUnicode_DecodeASCII(<const char*>start, number.end - start, NULL)


cdef void multiply_by_power(Integer* integer, uint64_t base, int exponent) noexcept:
    """For a base up to 10, a machine word at a time."""
    cdef uint64_t factor
    cdef int digits
    while exponent > 0:
        factor, digits = 1, min(exponent, <int>WORD_DIGITS)
        for _ in range(digits):
            factor *= base
        mpz_mul_ui(integer, integer, factor)
        exponent -= digits


cdef object short_decimal(uint64_t digits, int shift, bint is_negative):
    """±digits · 10^shift. Only twos and fives can cancel, so lowest terms need no gcd."""
    # A new 0/1, which nothing else refers to yet.
    value = mpq()
    cdef int twos = -shift, fives = -shift
    while twos > 0 and digits % 2 == 0:
        digits, twos = digits // 2, twos - 1
    while fives > 0 and digits % 5 == 0:
        digits, fives = digits // 5, fives - 1
    mpz_set_ui(numerator_of(value), digits)
    multiply_by_power(numerator_of(value), 10, shift)
    multiply_by_power(denominator_of(value), 5, fives)
    multiply_by_power(denominator_of(value), 2, twos)
    if is_negative:
        numerator_of(value).size *= -1
    return value


cdef object value_of(Number* number):
    cdef bint is_short = max(number.top.significant, number.bottom.significant) <= WORD_DIGITS
    if is_short and not number.is_fraction:
        return short_decimal(number.top.value, number.shift, number.is_negative)
    if is_short:
        top = <object>number.top.value
        return mpq(-top if number.is_negative else top, number.bottom.value)
    if number.is_fraction:
        return mpq(signed_text(number))
    return mpz(signed_text(number).replace(".", ""), 10) * mpq(10) ** number.shift


cdef inline bint is_surely_plain(Number* number) noexcept:
    cdef int divisor_zeros = number.bottom.significant - number.is_fraction
    return number.top.significant + number.shift - divisor_zeros <= PLAIN_DIGITS


cpdef Category category_of(value, bint has_exponent):
    size = abs(value)
    if size >= USUALLY_INFINITE:
        return HUGE_BY_EXPONENT if has_exponent else HUGE_IN_FULL
    return LARGE if size >= SOMETIMES_INFINITE else PLAIN


def read_numbers(
    Words words not None,
    const int32_t[:] codes,
    object[:] value,
    int8_t[:] category,
    int most_exponent,
):
    if value.shape[0] != words.count or category.shape[0] != words.count:
        raise ValueError("the arrays need one entry for each word")
    cdef Table others = Table(1)
    cdef Number number
    cdef Py_ssize_t k, parsed = 0
    for k in range(codes.shape[0]):
        word = words.span(codes[k])
        if category[codes[k]] == PLAIN:
            continue
        if parsed % CODES_PER_CHECKPOINT == 0:
            checkpoint()
        parsed += 1
        if not (
            0 < word.length <= LONGEST_WORD
            and scan(word.start, word.start + word.length, most_exponent, &number)
        ):
            others.append()[0] = <int32_t>k
        elif category[codes[k]] == INVALID:
            value[codes[k]] = exact = value_of(&number)
            category[codes[k]] = (
                PLAIN if is_surely_plain(&number) else category_of(exact, number.has_exponent)
            )
    return others.finish()[:, 0]
