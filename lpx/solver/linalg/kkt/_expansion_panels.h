/* The steps of a supernodal Cholesky factorisation L S L^T and of its solves, in expansions.
 *
 * S is diagonal with entries 1 and -1. A vector is indexed [entry][limb].
 */
#pragma once
#include "lpx/solver/linalg/kkt/_expansions.h"

#define BY_LIMBS BY_LIMBS_OF_EXPANSION

/* sum - (the first columns of a tile) * Diag(sign) * b, where b's limbs lie `step` apart. Without
 * `sign` they are all 1. */
ALWAYS_INLINE Wide minus_dots(Kind kind, Wide sum, const double *sign, const double *tile,
                              int64_t columns, const double *b, int step) {
    sum = scaled(kind, sum, -1);
    for (int64_t j = 0; j < columns; sum = carried(kind, sum))
        for (int64_t end = least(j + TERMS_PER_CARRY, columns); j < end; j++) {
            Wide factor = broadcast(kind, b + j * kind.limbs * step, step);
            add_product(kind, &sum, load(kind, tile + j * kind.limbs * LANES),
                        sign ? scaled(kind, factor, sign[j]) : factor);
        }
    return scaled(kind, sum, -1);
}

/* Factorise a panel that has had all its updates. The inverses are those of L's diagonal. */
ALWAYS_INLINE void factorise_panel_inline(Kind kind, const Panel *panel, const Pivots *pivots) {
    const double *sign = pivots->sign + panel->first, *floor = pivots->floor + panel->first;
    for (int64_t top = 0; top < panel->height; top += LANES)
        for (int64_t j = 0; j < least(top + LANES, panel->width); j++) {
            double *out = entry(kind, panel, top, j);
            double *inverse = pivots->inverse + (panel->first + j) * kind.limbs;
            Wide column = minus_dots(kind, load(kind, out), sign, entry(kind, panel, top, 0),
                                     j, entry(kind, panel, j, 0), LANES);
            column = scaled(kind, normalised(kind, column), sign[j]);
            if (j >= top) {
                Wide pivot = broadcast_lane(kind, column, j - top), root = {0};
                if (pivot.limb[0][0] > floor[j]) root = inverse_root(kind, pivot);
                store_first_lane(kind, inverse, 1, root);
            }
            store(kind, out, product(kind, column, broadcast(kind, inverse, 1)));
            for (int64_t i = 0; i <= j - top; i++) EACH_LIMB(k) out[k * LANES + i] = 0;
        }
}
DISPATCHED(factorise_panel, (const Panel *panel, const Pivots *pivots), panel, pivots)

/* Update a panel by a factorised source, whose rows `begin` to `end` are columns of the panel.
 * `place` maps a row of the matrix to the offset of its first entry in the panel. */
ALWAYS_INLINE void update_panel_inline(Kind kind, const Panel *panel, const Panel *source,
                                       int64_t begin, int64_t end, const Pivots *pivots,
                                       const int64_t *place, double *unused) {
    const double *sign = pivots->sign + source->first;
    double *row[LANES], *out[LANES];
    for (int64_t top = begin - begin % LANES; top < source->height; top += LANES) {
        EACH_LANE(i) {
            int is_used = begin <= top + i && top + i < source->height;
            row[i] = is_used ? panel->value + place[source->row[top + i]] : unused + i;
        }
        for (int64_t j = begin; j < least(top + LANES, end); j++) {
            int64_t column = (source->row[j] - panel->first) * kind.limbs * LANES;
            EACH_LANE(i) out[i] = row[i] + column;
            scatter(kind, out, LANES,
                    minus_dots(kind, gather(kind, out, LANES), sign,
                               entry(kind, source, top, 0), source->width,
                               entry(kind, source, j, 0), LANES));
        }
    }
}
DISPATCHED(update_panel,
           (const Panel *panel, const Panel *source, int64_t begin, int64_t end,
            const Pivots *pivots, const int64_t *place, double *unused),
           panel, source, begin, end, pivots, place, unused)

/* Point at the entries of x in a tile's rows, from the panel's row `begin` on. */
ALWAYS_INLINE void find_rows(Kind kind, double **at, const Panel *panel, int64_t top, int64_t begin,
                             double *x, double *unused) {
    EACH_LANE(i) {
        int is_used = begin <= top + i && top + i < panel->height;
        at[i] = is_used ? x + panel->row[top + i] * kind.limbs : unused;
    }
}

/* A panel's part in solving L z = x, in place. */
ALWAYS_INLINE void forward_inline(Kind kind, const Panel *panel, const Pivots *pivots, double *x) {
    const double *inverse = pivots->inverse + panel->first * kind.limbs;
    double unused[MOST_LIMBS] = {0}, *at[LANES], *own = x + panel->first * kind.limbs;
    for (int64_t top = 0; top < panel->height; top += LANES) {
        find_rows(kind, at, panel, top, 0, x, unused);
        Wide rest = minus_dots(kind, gather(kind, at, 1), 0, entry(kind, panel, top, 0),
                               least(top, panel->width), own, 1);
        for (int64_t j = top; j < least(top + LANES, panel->width); j++) {
            Wide known = product(kind, normalised(kind, broadcast_lane(kind, rest, j - top)),
                                 broadcast(kind, inverse + j * kind.limbs, 1));
            store_first_lane(kind, own + j * kind.limbs, 1, known);
            add_product(kind, &rest, load(kind, entry(kind, panel, top, j)), scaled(kind, known, -1));
            at[j - top] = unused;
        }
        scatter(kind, at, 1, rest);
    }
}
DISPATCHED(forward, (const Panel *panel, const Pivots *pivots, double *x), panel, pivots, x)

/* A panel's part in solving S L^T y = z, in place. `sums` is one tile, in which each lane
 * adds up its own rows' share of each column's dot product. */
ALWAYS_INLINE void backward_inline(Kind kind, const Panel *panel, const Pivots *pivots, double *x) {
    const double *inverse = pivots->inverse + panel->first * kind.limbs;
    double sums[WIDEST_PANEL * MOST_LIMBS * LANES];
    const int size = kind.limbs * LANES;
    double zero[MOST_LIMBS] = {0}, *at[LANES], *own = x + panel->first * kind.limbs;
    for (int64_t j = 0; j < panel->width; j++) {
        Wide start = {0};
        EACH_LIMB(k) start.limb[k][0] = -pivots->sign[panel->first + j] * own[j * kind.limbs + k];
        store(kind, sums + j * size, start);
    }
    for (int64_t top = (panel->height - 1) / LANES * LANES; top >= 0; top -= LANES) {
        find_rows(kind, at, panel, top, panel->width, x, zero);
        Wide known = gather(kind, at, 1);
        for (int64_t j = least(top + LANES, panel->width) - 1; j >= 0; j--) {
            Wide sum = load(kind, sums + j * size);
            add_product(kind, &sum, load(kind, entry(kind, panel, top, j)), known);
            if (j < top) {
                store(kind, sums + j * size, top / LANES % TERMS_PER_CARRY ? sum : carried(kind, sum));
                continue;
            }
            Wide rest = scaled(kind, normalised(kind, sum_of_lanes(kind, sum)), -1);
            at[j - top] = own + j * kind.limbs;
            store_first_lane(kind, at[j - top], 1,
                             product(kind, rest, broadcast(kind, inverse + j * kind.limbs, 1)));
            known = gather(kind, at, 1);
        }
    }
}
DISPATCHED(backward, (const Panel *panel, const Pivots *pivots, double *x), panel, pivots, x)

/* out += A x, for A in the slices of `_products.pyx`. Its values are indexed like a tile's, and a
 * lane without a row has the number `rows`. */
ALWAYS_INLINE void add_sliced_inline(Kind kind, double *out, int64_t rows, int64_t slices,
                                     const int32_t *row, const int32_t *length,
                                     const int32_t *column, const double *value, double *x) {
    double unused[MOST_LIMBS] = {0}, *to[LANES], *from[LANES];
    for (int64_t slice = 0; slice < slices; slice++, row += LANES) {
        EACH_LANE(i) to[i] = row[i] < rows ? out + (int64_t)row[i] * kind.limbs : unused;
        Wide sum = gather(kind, to, 1);
        for (int64_t k = 0; k < length[slice]; sum = carried(kind, sum))
            for (int64_t end = least(k + TERMS_PER_CARRY, length[slice]); k < end; k++) {
                EACH_LANE(i) from[i] = x + (int64_t)*column++ * kind.limbs;
                add_product(kind, &sum, load(kind, value), gather(kind, from, 1));
                value += kind.limbs * LANES;
            }
        scatter(kind, to, 1, sum);
    }
}
DISPATCHED(add_sliced,
           (double *out, int64_t rows, int64_t slices, const int32_t *row, const int32_t *length,
            const int32_t *column, const double *value, double *x),
           out, rows, slices, row, length, column, value, x)
