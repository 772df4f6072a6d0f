/* The panels of a supernodal factor, and the vector registers that work on them.
 *
 * A number has one limb if it is a double, and more if it is an expansion. A panel is cut into tiles
 * of four rows, and is indexed [tile][column][limb][row of the tile]. Rows past its last are zero.
 * Its diagonal and what lies above end up zero too, since the pivots are kept apart.
 */
#pragma once
#include <stdint.h>

#pragma GCC diagnostic ignored "-Wpsabi" /* No vector is passed in a call that is not inlined. */
#define ALWAYS_INLINE static inline __attribute__((always_inline))
/* Given a count, Clang unrolls by it before inlining has made the loop's own count a constant. */
#ifdef __clang__
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define UNROLLED _Pragma("GCC unroll 16")
#endif

#define LANES 4
#define EACH_LANE(i) UNROLLED for (int i = 0; i < LANES; i++)

/* Buffers on the stack have room for so many columns. */
#define WIDEST_PANEL 128

typedef double Lanes __attribute__((vector_size(8 * LANES), aligned(8), may_alias));

/* Constants of the code that is being compiled: see DISPATCHED. */
typedef struct { int limbs, has_fma; } Kind;

/* `row` is filled up to whole tiles with the numbers that follow the matrix's last row. */
typedef struct {
    double *value;
    const int32_t *row;
    int32_t first, width, height;
} Panel;

/* For each column of the matrix: the sign that its pivot should have, the size that the pivot must
 * exceed, and the inverse by which the column was multiplied. That is zero if the pivot fell short,
 * which drops the unknown from every solve. */
typedef struct {
    const double *sign, *floor;
    double *inverse;
} Pivots;

ALWAYS_INLINE int64_t least(int64_t a, int64_t b) { return a < b ? a : b; }
ALWAYS_INLINE Lanes lanes(double a, double b, double c, double d) { return (Lanes){a, b, c, d}; }
ALWAYS_INLINE Lanes repeated(double x) { return lanes(x, x, x, x); }

/* The first limb of the panel's entry in row i and column j. */
ALWAYS_INLINE double *entry(Kind kind, const Panel *panel, int64_t i, int64_t j) {
    int64_t lane = i & (LANES - 1);
    return panel->value + ((i - lane) * panel->width + j * LANES) * kind.limbs + lane;
}

/* A build for any x86-64 may not assume fused multiply-adds (FMA). `fuse` adds a * b to the sum with
 * one rounding. It takes pointers, since code without AVX would pass a vector in another way. */
#ifdef __x86_64__
#include <immintrin.h>
#define FMA_TARGET __attribute__((target("avx2,fma")))
#define HAS_AVX2(kind) (kind).has_fma
static inline int has_fma(void) { return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"); }
FMA_TARGET static inline void fuse(Lanes *sum, const Lanes *a, const Lanes *b) {
    *sum = _mm256_fmadd_pd(*a, *b, *sum);
}
#else
#define FMA_TARGET
#define HAS_AVX2(kind) 0
static inline int has_fma(void) { return 1; }
ALWAYS_INLINE void fuse(Lanes *sum, const Lanes *a, const Lanes *b) {
    EACH_LANE(i) (*sum)[i] = __builtin_fma((*a)[i], (*b)[i], (*sum)[i]);
}
#endif

/* DISPATCHED(f, (parameters), arguments) defines f(Kind, parameters), which calls the version of
 * f_inline that was compiled for that kind. The file that uses it defines BY_LIMBS(f, has_fma,
 * arguments), to choose among its numbers of limbs. */
#define LIST(...) __VA_ARGS__
#define DISPATCHED(f, parameters, ...)                                                          \
    FMA_TARGET static void f##_fma(int limbs, LIST parameters) { BY_LIMBS(f, 1, __VA_ARGS__) } \
    static void f##_plain(int limbs, LIST parameters) { BY_LIMBS(f, 0, __VA_ARGS__) }          \
    static void f(Kind kind, LIST parameters) {                                                \
        (kind.has_fma ? f##_fma : f##_plain)(kind.limbs, __VA_ARGS__);                         \
    }
