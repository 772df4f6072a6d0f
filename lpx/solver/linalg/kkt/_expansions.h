/* Floating-point expansions: numbers that are unevaluated sums of two to four doubles, their limbs.
 *
 * Two limbs are double-double, and four are quad-double (Hida, Li and Bailey, 2001). Each limb is
 * some 2^53 times smaller than the one before. Every operation acts on four numbers at once, in the
 * lanes of a vector register. The error of a sum is relative to the sizes of its terms.
 */
#pragma once
#include <math.h>

#include "lpx/solver/linalg/kkt/_panels.h"

#define MOST_LIMBS 4
/* Lower limbs grow with each term of a sum, and their own rounding errors with them. */
#define TERMS_PER_CARRY 16

typedef struct { Lanes limb[MOST_LIMBS]; } Wide;

/* A loop over some limbs. Its own count is fixed, so Clang unrolls it even within another such
 * loop, and keeps the limbs in registers. */
#define LIMBS_FROM(k, begin, end) \
    UNROLLED for (int k = 0; k < MOST_LIMBS; k++) if ((begin) <= k && k < (end))
#define EACH_LIMB(k) LIMBS_FROM(k, 0, kind.limbs)

/* Knuth's two-sum: add b to *a, and return the rounding error. */
ALWAYS_INLINE Lanes two_sum(Lanes *a, Lanes b) {
    Lanes sum = *a + b, from_b = sum - *a, error = (*a - (sum - from_b)) + (b - from_b);
    *a = sum;
    return error;
}

/* Veltkamp's split: the leading 26 bits. */
ALWAYS_INLINE Lanes upper_half(Lanes a) {
    Lanes spread = a * (0x1p27 + 1);
    return spread - (spread - a);
}

/* The rounding error of the product of a and b. Both ways are exact, so they give the same bits. */
ALWAYS_INLINE Lanes product_error(Kind kind, Lanes a, Lanes b, Lanes product) {
    if (kind.has_fma) {
        Lanes error = -product;
        fuse(&error, &a, &b);
        return error;
    }
    Lanes a1 = upper_half(a), a2 = a - a1, b1 = upper_half(b), b2 = b - b1;
    return ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2;
}

/* Add a term of the size of this limb. Each rounding error moves on to the next limb, and the last
 * limb's share is returned. */
ALWAYS_INLINE Lanes cascade(Kind kind, Wide *sum, int limb, Lanes term) {
    LIMBS_FROM(k, limb, kind.limbs - 1) term = two_sum(&sum->limb[k], term);
    return term;
}

ALWAYS_INLINE void add(Kind kind, Wide *sum, Wide a) {
    EACH_LIMB(k) sum->limb[kind.limbs - 1] += cascade(kind, sum, k, a.limb[k]);
}

/* sum += a * b. Products that lie wholly below the last limb are left out. */
ALWAYS_INLINE void add_product(Kind kind, Wide *sum, Wide a, Wide b) {
    const int last = kind.limbs - 1;
    Lanes rest = a.limb[last] * b.limb[0];
    LIMBS_FROM(i, 0, last) {
        rest += a.limb[i] * b.limb[last - i];
        LIMBS_FROM(j, 0, last - i) {
            Lanes product = a.limb[i] * b.limb[j];
            Lanes error = product_error(kind, a.limb[i], b.limb[j], product);
            rest += cascade(kind, sum, i + j + 1, error);
            rest += cascade(kind, sum, i + j, product);
        }
    }
    sum->limb[last] += rest;
}

/* Pass on to each limb what has piled up in the next. The value stays the same. */
ALWAYS_INLINE Wide carried(Kind kind, Wide a) {
    UNROLLED for (int k = kind.limbs - 1; k > 0; k--) a.limb[k] = two_sum(&a.limb[k - 1], a.limb[k]);
    return a;
}

/* The same value with limbs that fall in size, as a factor needs, even if leading ones cancelled. */
ALWAYS_INLINE Wide normalised(Kind kind, Wide a) {
    for (int k = 1; k < kind.limbs; k++) a = carried(kind, a);
    return a;
}

ALWAYS_INLINE Wide product(Kind kind, Wide a, Wide b) {
    Wide result = {0};
    add_product(kind, &result, a, b);
    return carried(kind, result);
}

/* a times a power of two, or times zero. */
ALWAYS_INLINE Wide scaled(Kind kind, Wide a, double factor) {
    EACH_LIMB(k) a.limb[k] *= factor;
    return a;
}

/* 1 / sqrt(a) by Newton's method, for the same positive number in all lanes. */
ALWAYS_INLINE Wide inverse_root(Kind kind, Wide a) {
    Wide y = {{repeated(1 / sqrt(a.limb[0][0]))}};
    for (int bits = 50; bits < 53 * kind.limbs; bits *= 2) {
        Wide residual = {{repeated(-1)}};
        add_product(kind, &residual, product(kind, a, y), y);
        add_product(kind, &y, scaled(kind, y, -0.5), normalised(kind, residual));
        y = carried(kind, y);
    }
    return y;
}

/* The sum of the four lanes, in each of them. */
ALWAYS_INLINE Wide sum_of_lanes(Kind kind, Wide a) {
    Wide other = {0};
    EACH_LIMB(k) other.limb[k] = lanes(a.limb[k][2], a.limb[k][3], a.limb[k][0], a.limb[k][1]);
    add(kind, &a, other);
    EACH_LIMB(k) other.limb[k] = repeated(a.limb[k][1]), a.limb[k] = repeated(a.limb[k][0]);
    add(kind, &a, other);
    return a;
}

/* Four numbers that are stored together: the first limb of each, then the second, and so on. */
ALWAYS_INLINE Wide load(Kind kind, const double *at) {
    Wide a = {0};
    EACH_LIMB(k) a.limb[k] = ((const Lanes *)at)[k];
    return a;
}

ALWAYS_INLINE void store(Kind kind, double *at, Wide a) {
    EACH_LIMB(k) ((Lanes *)at)[k] = a.limb[k];
}

/* One number in all lanes. Here and below, a stored number's limbs lie `step` apart. */
ALWAYS_INLINE Wide broadcast(Kind kind, const double *at, int64_t step) {
    Wide a = {0};
    EACH_LIMB(k) a.limb[k] = repeated(at[k * step]);
    return a;
}

ALWAYS_INLINE Wide broadcast_lane(Kind kind, Wide a, int lane) {
    double stored[MOST_LIMBS * LANES];
    store(kind, stored, a);
    return broadcast(kind, stored + lane, LANES);
}

ALWAYS_INLINE void store_first_lane(Kind kind, double *at, int step, Wide a) {
    EACH_LIMB(k) at[k * step] = a.limb[k][0];
}

ALWAYS_INLINE Wide gather(Kind kind, double *const *at, int step) {
    Wide a = {0};
    EACH_LIMB(k)
        a.limb[k] = lanes(at[0][k * step], at[1][k * step], at[2][k * step], at[3][k * step]);
    return a;
}

ALWAYS_INLINE void scatter(Kind kind, double *const *at, int step, Wide a) {
    EACH_LANE(i) EACH_LIMB(k) at[i][k * step] = a.limb[k][i];
}

#define BY_LIMBS_OF_EXPANSION(f, has_fma, ...)                        \
    if (limbs == 2) f##_inline((Kind){2, has_fma}, __VA_ARGS__);      \
    else if (limbs == 3) f##_inline((Kind){3, has_fma}, __VA_ARGS__); \
    else f##_inline((Kind){4, has_fma}, __VA_ARGS__);
