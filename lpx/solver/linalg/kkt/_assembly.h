/* The assembly of A Theta A^T into a panel, in doubles (one limb) or in expansions.
 *
 * Each entry of A gives a *term*: its products with its *tail*, the column from that entry down.
 * Terms whose tails have the same rows are summed in registers, and scattered once.
 */
#pragma once
#include "lpx/solver/linalg/kkt/_expansions.h"

#define BY_LIMBS(f, has_fma, ...)                                \
    if (limbs == 1) f##_inline((Kind){1, has_fma}, __VA_ARGS__); \
    else BY_LIMBS_OF_EXPANSION(f, has_fma, __VA_ARGS__)

/* The arrays of `Terms` in `structure.py`, A's rows and values, and Theta. The limbs of a value lie
 * `step` apart, and a tile of any numbers follows the last value. */
typedef struct {
    const int32_t *tail_start, *term_start, *length, *stored, *column, *row;
    const double *value, *theta;
    int64_t step;
} Terms;

/* Add the terms `begin` to `end`, whose tails are alike, to the column of a panel at `out`. Only
 * the entries `first` to `length` of the tails count. */
ALWAYS_INLINE void add_alike(Kind kind, const Terms *terms, int64_t begin, int64_t end, int64_t first,
                             int64_t length, double *out, const int64_t *place, double *unused) {
    const int32_t *row = terms->row + terms->stored[begin];
    const double *value[TERMS_PER_CARRY];
    const int64_t step = terms->step, count = end - begin;
    Wide factor[TERMS_PER_CARRY];
    for (int64_t t = 0; t < count; t++) {
        value[t] = terms->value + terms->stored[begin + t];
        Wide weight = {{repeated(terms->theta[terms->column[begin + t]])}};
        weight = product(kind, broadcast(kind, value[t], step), weight);
        EACH_LIMB(limb) factor[t].limb[limb] = weight.limb[limb];
    }
    for (int64_t k = first; k < length; k += LANES) {
        double *to[LANES];
        EACH_LANE(i) to[i] = k + i < length ? out + place[row[k + i]] : unused;
        Wide sum = gather(kind, to, LANES), entries = {0};
        for (int64_t t = 0; t < count; t++) {
            EACH_LIMB(limb) entries.limb[limb] = *(const Lanes *)(value[t] + limb * step + k);
            add_product(kind, &sum, entries, factor[t]);
        }
        scatter(kind, to, LANES, carried(kind, sum));
    }
}

/* The same for one term in doubles, which is faster without vectors. */
ALWAYS_INLINE void add_single(const Terms *terms, int64_t term, int64_t first, int64_t length,
                              double *out, const int64_t *place) {
    const int32_t *row = terms->row + terms->stored[term];
    const double *value = terms->value + terms->stored[term];
    const double factor = terms->theta[terms->column[term]] * value[0];
    for (int64_t k = first; k < length; k++) out[place[row[k]]] += factor * value[k];
}

/* Add a panel's terms to it, and their multiplications to `work`. The diagonal is left out in
 * doubles, where the caller has it already. `place` is as in `update_panel`. */
ALWAYS_INLINE void add_terms_inline(Kind kind, const Panel *panel, const Terms *terms,
                                    const int64_t *place, double *unused, int64_t *work) {
    const int first = kind.limbs == 1;
    const int32_t *tail_start = terms->tail_start + panel->first;
    for (int64_t j = 0; j < panel->width; j++)
        for (int64_t tail = tail_start[j]; tail < tail_start[j + 1]; tail++) {
            int64_t begin = terms->term_start[tail], end = terms->term_start[tail + 1];
            int64_t length = terms->length[tail];
            double *out = entry(kind, panel, 0, j);
            if (length == first) continue;
            *work += (end - begin) * length;
            if (kind.limbs == 1 && end - begin == 1)
                add_single(terms, begin, first, length, out, place);
            else
                for (; begin < end; begin += TERMS_PER_CARRY)
                    add_alike(kind, terms, begin, least(begin + TERMS_PER_CARRY, end), first, length,
                              out, place, unused);
        }
}
DISPATCHED(add_terms,
           (const Panel *panel, const Terms *terms, const int64_t *place, double *unused,
            int64_t *work),
           panel, terms, place, unused, work)
