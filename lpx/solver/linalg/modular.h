/* Arithmetic modulo a prime p = 2^61 - c with c < 2^20, a pseudo-Mersenne prime, for which a
 * reduction takes two multiplications and no division. */
#ifndef LPX_MODULAR_H
#define LPX_MODULAR_H
#include <stdint.h>

typedef unsigned __int128 uint128;
typedef __int128 int128;

#define PRIME_BITS 61
#define LOW_BITS ((UINT64_C(1) << PRIME_BITS) - 1)
/* A sum of this many products of residues fits in 128 bits, so it is reduced only once. */
#define LAZY_TERMS 32

static inline uint64_t mod_reduce(uint128 x, uint64_t p) {
    uint64_t c = LOW_BITS + 1 - p;
    uint128 t = (uint128)(uint64_t)(x >> 64) * (8 * c) + (uint64_t)x;
    uint64_t r = (uint64_t)(t >> PRIME_BITS) * c + ((uint64_t)t & LOW_BITS);
    return r >= p ? r - p : r;
}

static inline uint64_t mod_times(uint64_t a, uint64_t b, uint64_t p) {
    return mod_reduce((uint128)a * b, p);
}

static inline uint64_t mod_minus(uint64_t a, uint64_t b, uint64_t p) {
    return a >= b ? a - b : a + p - b;
}

/* The inverse of a nonzero residue, by the extended Euclidean algorithm. */
static inline uint64_t mod_inverse(uint64_t a, uint64_t p) {
    int64_t r0 = p, r1 = a, t0 = 0, t1 = 1;
    while (r1) {
        int64_t q = r0 / r1, r = r0 - q * r1, t = t0 - q * t1;
        r0 = r1, r1 = r, t0 = t1, t1 = t;
    }
    return t0 < 0 ? t0 + p : (uint64_t)t0;
}

/* The sum of a[k] * x[k] for k < n. */
static inline uint64_t mod_dot(const uint64_t *a, const uint64_t *x, int64_t n, uint64_t p) {
    uint64_t total = 0;
    int64_t k = 0;
    for (; k + LAZY_TERMS <= n; k += LAZY_TERMS) {
        uint128 even = total, odd = 0;
        for (int t = 0; t < LAZY_TERMS; t += 2) {
            even += (uint128)a[k + t] * x[k + t];
            odd += (uint128)a[k + t + 1] * x[k + t + 1];
        }
        total = mod_reduce(even + odd, p);
    }
    uint128 sum = total;
    for (; k < n; k++) sum += (uint128)a[k] * x[k];
    return mod_reduce(sum, p);
}

/* The sum of a[k] * x[index[k]] for k < n. */
static inline uint64_t mod_gather(
    const uint64_t *a, const int32_t *index, const uint64_t *x, int64_t n, uint64_t p
) {
    uint64_t total = 0;
    for (int64_t k = 0; k < n;) {
        int64_t end = k + LAZY_TERMS < n ? k + LAZY_TERMS : n;
        uint128 sum = total;
        for (; k < end; k++) sum += (uint128)a[k] * x[index[k]];
        total = mod_reduce(sum, p);
    }
    return total;
}
#endif
