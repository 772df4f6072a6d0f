/* Floating-point numbers of any precision, with an error estimate and an exact test for zero.
 * Each holds one rational in three ways, with R = 2^56:
 *
 *   the sum of digit[i] R^(exponent - i)   signed digits of at most R/2, led by a nonzero if any;
 *   error R^error_exponent                 a first-order estimate of that sum's error, with sign;
 *   residue                                modulo a prime. It alone decides whether it is zero.
 *
 * Each operation adds a pseudorandom error of the size of its rounding. Since estimates have signs,
 * they cancel where true errors do. Rigorous balls would grow with every pivot instead.
 */
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "lpx/solver/linalg/modular.h"

#define LONG_DIGIT_BITS 56
#define RADIX 0x1p56
#define HALF_RADIX (INT64_C(1) << (LONG_DIGIT_BITS - 1))
/* The size of `work`, which starts as zeros. Its six parts are zeros, a product, zeros, a term,
 * a sum and zeros. */
#define WORK_SIZE(digits) (6 * ((digits) + 2))
/* A number is accurate while its estimated error is below this share of it. */
#define ACCURACY 0x1p-50
#define LONG_INLINE static inline __attribute__((always_inline))

typedef struct {
    /* Where the number stands in its row of a sparse matrix. */
    int32_t column;
    int32_t exponent, error_exponent;
    float error;
    uint64_t residue;
    int64_t digit[];
} LongFloat;

LONG_INLINE int32_t larger(int32_t a, int32_t b) { return a > b ? a : b; }
LONG_INLINE int32_t smaller(int32_t a, int32_t b) { return a < b ? a : b; }

/* R^-k for k >= 0, and zero where that no longer matters beside 1. */
LONG_INLINE double radix_to_minus(int32_t k) {
    static const double powers[] = {1, 0x1p-56, 0x1p-112, 0x1p-168, 0x1p-224, 0x1p-280, 0};
    return powers[smaller(k, 6)];
}

/* The number divided by R^exponent. */
LONG_INLINE double long_leading(const LongFloat *a) { return a->digit[0] + a->digit[1] / RADIX; }

/* log2 |a| to within 0.09, read from the bits of a double. */
LONG_INLINE double long_rough_log2(const LongFloat *a) {
    double size = fabs(long_leading(a));
    int64_t bits;
    memcpy(&bits, &size, sizeof bits);
    return bits * 0x1p-52 - 1023 + (double)LONG_DIGIT_BITS * a->exponent;
}

LONG_INLINE double long_log2_error(const LongFloat *a) {
    return log2(fabs(a->error)) + (double)LONG_DIGIT_BITS * a->error_exponent;
}

LONG_INLINE int long_is_accurate(const LongFloat *a) {
    int32_t below = a->exponent + 1 - a->error_exponent;
    return below >= 0
        && fabs(a->error) * radix_to_minus(below) * RADIX < ACCURACY * fabs(long_leading(a));
}

/* A pseudorandom number between -1 and 1: the rounding error of the number with this residue. */
LONG_INLINE double rounding_error(uint64_t residue) {
    return (int64_t)(residue * UINT64_C(0x9E3779B97F4A7C15)) * 0x1p-63;
}

LONG_INLINE void set_error(LongFloat *a, double error, int32_t exponent) {
    uint64_t bits;
    error += 0x1p-500; /* Zero has no exponent. */
    memcpy(&bits, &error, sizeof bits);
    /* Bring the error between 1 and R, by a change to the exponent field of its double. */
    int32_t power = (int32_t)(bits >> 52 & 0x7FF) - 1023;
    /* The quotient is rounded down, since no double is below R^-19. */
    int32_t digits = (uint32_t)(power + 19 * LONG_DIGIT_BITS) / LONG_DIGIT_BITS - 19;
    bits -= (uint64_t)(digits * LONG_DIGIT_BITS) << 52;
    memcpy(&error, &bits, sizeof bits);
    a->error = (float)error, a->error_exponent = exponent + digits;
}

/* Store the last digit of `total`, balanced around zero, and return the carry. */
LONG_INLINE int128 carry_from(int64_t *digit, int128 total) {
    int128 carry = (total + HALF_RADIX) >> LONG_DIGIT_BITS;
    *digit = (int64_t)((uint64_t)total - ((uint64_t)carry << LONG_DIGIT_BITS));
    return carry;
}

/* Take the leading digits of a sum of `count` digits, whose first has the exponent `top`. Zeros
 * must follow the sum. */
LONG_INLINE void normalise(LongFloat *out, int digits, const int64_t *sum, int count, int32_t top) {
    int first = !sum[0] + !(sum[0] | sum[1]);
    while (!sum[first] && first < count) first++;
    for (int k = 0; k < digits; k++) out->digit[k] = sum[first + k];
    out->exponent = top - first;
}

/* Set `out` to sign * (the little-endian integer `bytes`) * R^shift, rounded. The integer must have
 * no more than digits + 1 digits. */
static void long_from_bytes(LongFloat *out, int digits, int sign, const unsigned char *bytes,
                            int64_t size, int32_t shift, uint64_t residue, int64_t *work) {
    int128 carry = 0;
    int64_t *sum = work + 4 * (digits + 2);
    for (int k = 0; k < digits + 2; k++) {
        int64_t part = 0;
        for (int64_t at = 7 * (int64_t)k + 6; at >= 7 * (int64_t)k; at--)
            part = part << 8 | (at < size ? bytes[at] : 0);
        carry = carry_from(sum + digits + 1 - k, carry + sign * part);
    }
    normalise(out, digits, sum, digits + 2, shift + digits + 1);
    out->residue = residue;
    set_error(out, rounding_error(residue), out->exponent - digits + 1);
}

/* Set the digits of a - f b, and return the exponent of their rounding error. The terms are laid
 * out among zeros, so that aligning them takes no branch. */
LONG_INLINE int32_t subtract_digits(LongFloat *out, const LongFloat *a, const LongFloat *f,
                                    const LongFloat *b, int digits, int f_digits, int64_t *work) {
    int width = digits + 2;
    int64_t *product = work + width, *term = work + 3 * width, *sum = work + 4 * width;
    int128 total = 0;
    /* Products of digits that lie wholly below the last digit are left out. */
#pragma GCC unroll 11
    for (int k = digits; k >= 0; k--) {
        int last = k < f_digits ? k : f_digits - 1;
#pragma GCC unroll 10
        for (int i = k == digits; i <= last; i++) total += (int128)f->digit[i] * b->digit[k - i];
        total = carry_from(product + k + 1, total);
    }
    product[0] = (int64_t)total;
    int32_t top = f->exponent + b->exponent + 1, a_top = a ? a->exponent + 1 : top;
    for (int k = 0; k < digits; k++) term[k + 1] = a ? a->digit[k] : 0;
    product -= smaller(larger(a_top - top, 0), width);
    term -= smaller(larger(top - a_top, 0), width);
    top = larger(top, a_top);
    int64_t carry = 0;
#pragma GCC unroll 12
    for (int k = width - 1; k >= 0; k--) {
        int64_t digit = term[k] - product[k] + carry;
        carry = (digit + HALF_RADIX) >> LONG_DIGIT_BITS;
        sum[k] = digit - carry * 2 * HALF_RADIX;
    }
    normalise(out, digits, sum, width, top);
    return larger(top - digits, out->exponent - digits + 1);
}

/* The digits of a, without its trailing zeros. */
static inline int long_length(const LongFloat *a, int digits) {
    while (digits > 1 && !a->digit[digits - 1]) digits--;
    return digits;
}

/* out = a - f b, where a may be NULL for zero, and out is none of the others. `f_digits` is at
 * least the `long_length` of f. Only the residue is set if that is zero. */
static void long_minus_product(LongFloat *out, const LongFloat *a, const LongFloat *f,
                               const LongFloat *b, int digits, int f_digits, uint64_t prime,
                               int64_t *work) {
    out->residue = mod_minus(a ? a->residue : 0, mod_times(f->residue, b->residue, prime), prime);
    if (!out->residue) return;
    /* The usual precisions get unrolled loops. */
    int32_t rounding = digits == 5    ? subtract_digits(out, a, f, b, 5, 5, work)
                       : digits == 10 ? subtract_digits(out, a, f, b, 10, 10, work)
                                      : subtract_digits(out, a, f, b, digits, f_digits, work);
    int32_t from_a = a ? a->error_exponent : rounding;
    int32_t from_f = f->error_exponent + b->exponent, from_b = b->error_exponent + f->exponent;
    int32_t top = larger(larger(rounding, from_a), larger(from_f, from_b));
    double error = rounding_error(out->residue) * radix_to_minus(top - rounding)
                 + (a ? a->error : 0) * radix_to_minus(top - from_a)
                 - f->error * long_leading(b) * radix_to_minus(top - from_f)
                 - b->error * long_leading(f) * radix_to_minus(top - from_b);
    set_error(out, error, top);
}

/* out = -1/a, by Newton's iteration r <- r - r (-1 - a r). `spare` has room for three numbers.
 * The residues in the loop are stand-ins, chosen so that no result counts as zero. */
static void long_minus_inverse(LongFloat *out, const LongFloat *a, int digits, uint64_t prime,
                               char *spare, int64_t *work) {
    size_t size = sizeof(LongFloat) + digits * sizeof(int64_t);
    LongFloat *minus_one = (LongFloat *)spare, *rest = (LongFloat *)(spare + size);
    LongFloat *r = (LongFloat *)(spare + 2 * size);
    memset(minus_one, 0, size), memset(out, 0, size);
    minus_one->digit[0] = -1, minus_one->error_exponent = -digits;
    int128 guess = (int128)(-RADIX * RADIX / long_leading(a));
    int64_t *sum = work + 4 * (digits + 2);
    memset(sum, 0, (digits + 2) * sizeof(int64_t));
    sum[0] = (int64_t)carry_from(sum + 1, carry_from(sum + 2, guess));
    normalise(out, digits, sum, 3, -a->exponent);
    out->error_exponent = out->exponent - digits;
    for (int64_t bits = 45; bits < 2 * LONG_DIGIT_BITS * (int64_t)digits; bits *= 2) {
        memcpy(r, out, size);
        r->residue = 1;
        long_minus_product(rest, minus_one, a, r, digits, long_length(a, digits), prime, work);
        rest->residue = 2;
        long_minus_product(out, r, r, rest, digits, long_length(r, digits), prime, work);
    }
    out->residue = prime - mod_inverse(a->residue, prime);
}
