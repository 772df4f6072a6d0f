/* The steps of a supernodal factorisation L D L^T and of its solves, in doubles. L's diagonal is 1.
 *
 * Tiles are the packed form that BLAS would first copy its operands into, so a product runs at full
 * speed straight from the source, and goes from the registers to its scattered places.
 */
#pragma once
#include "lpx/solver/linalg/kkt/_panels.h"

#ifdef __aarch64__
#include <arm_neon.h>
#endif

#define BY_LIMBS(f, has_fma, ...) f##_inline((Kind){1, has_fma}, __VA_ARGS__);

/* Two tiles times four columns are enough sums to keep two multipliers busy, and few enough that
 * a compiler keeps them and their operands in the sixteen registers of AVX2. */
#define TILES 2
/* So many rows of a source stay in the second-level cache while all columns are updated by them. */
#define BLOCK_ROWS (24 * TILES * LANES)

/* Call f with its count as a constant if that is small, so that its loops are unrolled. */
#define BY_COUNT(f, count, otherwise, ...)       \
    switch (count) {                             \
    case 1: f(kind, 1, __VA_ARGS__); break;      \
    case 2: f(kind, 2, __VA_ARGS__); break;      \
    case 3: f(kind, 3, __VA_ARGS__); break;      \
    case 4: f(kind, 4, __VA_ARGS__); break;      \
    default: f(kind, otherwise, __VA_ARGS__);    \
    }

ALWAYS_INLINE Lanes plus_product(Kind kind, Lanes sum, Lanes a, Lanes b) {
    if (!kind.has_fma) return sum + a * b;
    fuse(&sum, &a, &b);
    return sum;
}

/* The tile that begins with this row: a vector for each of its `width` columns. */
ALWAYS_INLINE Lanes *tile_at(const Panel *panel, int64_t width, int64_t top) {
    return (Lanes *)(panel->value + top * width);
}

/* sum = (the first `depth` columns of some tiles) * b. */
ALWAYS_INLINE void multiply_tiles(Kind kind, int tiles, int columns, const Lanes *a, int64_t width,
                                  int64_t depth, const double *b, Lanes sum[][LANES]) {
    UNROLLED for (int t = 0; t < tiles; t++) EACH_LANE(j) sum[t][j] = repeated(0);
    for (int64_t k = 0; k < depth; k++) {
        Lanes left[TILES];
        UNROLLED for (int t = 0; t < tiles; t++) left[t] = a[t * width + k];
        UNROLLED for (int j = 0; j < columns; j++) {
            Lanes factor = repeated(b[j * WIDEST_PANEL + k]);
            UNROLLED for (int t = 0; t < tiles; t++)
                sum[t][j] = plus_product(kind, sum[t][j], left[t], factor);
        }
    }
}

/* The same for one tile, where a register holds two doubles. GCC keeps wider vectors in memory. */
ALWAYS_INLINE void multiply_by_halves(int columns, const Lanes *a, int64_t depth, const double *b,
                                      Lanes *sum) {
    typedef double Half __attribute__((vector_size(sizeof(Lanes) / 2), aligned(8), may_alias));
    Half part[LANES][2] = {0};
    for (int64_t k = 0; k < depth; k++)
        UNROLLED for (int j = 0; j < columns; j++) UNROLLED for (int h = 0; h < 2; h++) {
            Half left = ((const Half *)(a + k))[h], old = part[j][h];
            double factor = b[j * WIDEST_PANEL + k];
#ifdef __aarch64__
            part[j][h] = vfmaq_n_f64(old, left, factor);
#else
            part[j][h] = old + left * factor;
#endif
        }
    EACH_LANE(j) sum[j] = lanes(part[j][0][0], part[j][0][1], part[j][1][0], part[j][1][1]);
}

/* Subtract that product from the numbers at row[i] + column[j]. */
ALWAYS_INLINE void subtract_tiles(Kind kind, int tiles, int columns, const Lanes *a, int64_t width,
                                  int64_t depth, const double *b, double *const *row,
                                  const int64_t *column) {
    Lanes sum[TILES][LANES];
    if (HAS_AVX2(kind)) multiply_tiles(kind, tiles, columns, a, width, depth, b, sum);
    else
        UNROLLED for (int t = 0; t < tiles; t++)
            multiply_by_halves(columns, a + t * width, depth, b, sum[t]);
    UNROLLED for (int t = 0; t < tiles; t++) {
        double *const *to = row + t * LANES;
        if (to[1] == to[0] + 1 && to[LANES - 1] == to[0] + LANES - 1) {
            UNROLLED for (int j = 0; j < columns; j++) *(Lanes *)(to[0] + column[j]) -= sum[t][j];
        } else {
            UNROLLED for (int j = 0; j < columns; j++) EACH_LANE(i) to[i][column[j]] -= sum[t][j][i];
        }
    }
}

/* The part of an update for the source's rows `top` to `bottom`, which go to `row`, and for the
 * columns of the panel that are the source's rows from j on. */
ALWAYS_INLINE void update_columns(Kind kind, int columns, const Panel *panel, const Panel *source,
                                  int64_t depth, const double *pivot, int64_t j, int64_t top,
                                  int64_t bottom, double *const *row) {
    double b[WIDEST_PANEL * LANES];
    int64_t column[LANES], width = source->width;
    UNROLLED for (int c = 0; c < columns; c++) {
        const double *from = entry(kind, source, j + c, 0);
        for (int64_t k = 0; k < depth; k++) b[c * WIDEST_PANEL + k] = from[k * LANES] * pivot[k];
        column[c] = (source->row[j + c] - panel->first) * LANES;
    }
    for (; top + (TILES - 1) * LANES < bottom; top += TILES * LANES, row += TILES * LANES)
        subtract_tiles(kind, TILES, columns, tile_at(source, width, top), width, depth, b, row, column);
    for (; top < bottom; top += LANES, row += LANES)
        subtract_tiles(kind, 1, columns, tile_at(source, width, top), width, depth, b, row, column);
}

/* Update a panel by the first `depth` columns of a source, whose rows `begin` to `end` are columns
 * of the panel. `place` maps a row of the matrix to the offset of its first entry in the panel. */
ALWAYS_INLINE void update_by_blocks_inline(Kind kind, const Panel *panel, const Panel *source,
                                           int64_t depth, int64_t begin, int64_t end,
                                           const double *pivot, const int64_t *place, double *unused) {
    double *row[BLOCK_ROWS];
    for (int64_t top = begin & -LANES; top < source->height; top += BLOCK_ROWS) {
        int64_t bottom = least(top + BLOCK_ROWS, source->height);
        for (int64_t tile = top; tile < bottom; tile += LANES) EACH_LANE(lane) {
            int64_t i = tile + lane;
            double *to = panel->value + place[source->row[i]];
            row[i - top] = ((begin <= i) & (i < bottom)) ? to : unused + LANES - 1 - lane;
        }
        for (int64_t j = begin; j < least(end, bottom); j += LANES) {
            int64_t from = j > top ? j & -LANES : top;
            BY_COUNT(update_columns, least(end - j, LANES), LANES, panel, source, depth,
                     pivot + source->first, j, from, bottom, row + from - top)
        }
    }
}
DISPATCHED(update_by_blocks,
           (const Panel *panel, const Panel *source, int64_t depth, int64_t begin, int64_t end,
            const double *pivot, const int64_t *place, double *unused),
           panel, source, depth, begin, end, pivot, place, unused)

/* The same update by all of the source's columns. */
static inline void update_panel(Kind kind, const Panel *panel, const Panel *source, int64_t begin,
                                int64_t end, const double *pivot, const int64_t *place,
                                double *unused) {
    if (source->width > 1) {
        update_by_blocks(kind, panel, source, source->width, begin, end, pivot, place, unused);
        return;
    }
    const double *value = source->value;
    for (int64_t j = begin; j < end; j++) {
        double *column = panel->value + (source->row[j] - panel->first) * LANES;
        double factor = value[j] * pivot[source->first];
        for (int64_t i = j; i < source->height; i++) column[place[source->row[i]]] -= factor * value[i];
    }
}

/* Eliminate the columns from `left` on that meet the diagonal in one tile, after all earlier ones. */
ALWAYS_INLINE void eliminate_columns(Kind kind, int columns, const Panel *panel, int64_t left,
                                     const Pivots *pivots, double *pivot) {
    typedef int64_t Bits __attribute__((vector_size(sizeof(Lanes))));
    Lanes upper[LANES][LANES], inverse[LANES], *tile = tile_at(panel, panel->width, left) + left;
    UNROLLED for (int j = 0; j < columns; j++) {
        Lanes column = tile[j];
        int64_t at = panel->first + left + j;
        UNROLLED for (int k = 0; k < j; k++) column = plus_product(kind, column, tile[k], upper[k][j]);
        int is_kept = pivots->sign[at] * column[j] > pivots->floor[at];
        pivot[at] = is_kept ? column[j] : 0;
        inverse[j] = repeated(pivots->inverse[at] = is_kept ? 1 / column[j] : 0);
        UNROLLED for (int i = j + 1; i < columns; i++) upper[j][i] = repeated(-column[i]);
        tile[j] = (Lanes)((Bits)(column * inverse[j]) & ((Bits){0, 1, 2, 3} > j));
    }
    for (int64_t top = left + LANES; top < panel->height; top += LANES) {
        tile += panel->width;
        UNROLLED for (int j = 0; j < columns; j++) {
            Lanes column = tile[j];
            UNROLLED for (int k = 0; k < j; k++)
                column = plus_product(kind, column, tile[k], upper[k][j]);
            tile[j] = column * inverse[j];
        }
    }
}

/* Factorise a panel that has had all its updates, and put its part of D in `pivot`. */
ALWAYS_INLINE void factorise_panel_inline(Kind kind, const Panel *panel, const Pivots *pivots,
                                          double *pivot, const int64_t *place, double *unused) {
    for (int64_t left = 0; left < panel->width; left += LANES) {
        int64_t right = least(left + LANES, panel->width);
        if (left) update_by_blocks(kind, panel, panel, left, left, right, pivot, place, unused);
        BY_COUNT(eliminate_columns, right - left, LANES, panel, left, pivots, pivot)
    }
}
DISPATCHED(factorise_panel,
           (const Panel *panel, const Pivots *pivots, double *pivot, const int64_t *place,
            double *unused),
           panel, pivots, pivot, place, unused)

/* The first columns of a tile times x. Four sums hide the latency of an addition. */
ALWAYS_INLINE Lanes tile_times(Kind kind, const Lanes *tile, int64_t columns, const double *x) {
    Lanes sum = repeated(0);
    int64_t j = 0;
    if (columns > LANES) {
        Lanes part[LANES] = {0};
        for (; j + LANES <= columns; j += LANES)
            EACH_LANE(k) part[k] = plus_product(kind, part[k], tile[j + k], repeated(x[j + k]));
        sum = (part[0] + part[1]) + (part[2] + part[3]);
    }
    for (; j < columns; j++) sum = plus_product(kind, sum, tile[j], repeated(x[j]));
    return sum;
}

/* A panel's part in solving L z = x, in place. */
ALWAYS_INLINE void forward(Kind kind, int64_t width, const Panel *panel, double *x) {
    const double *own = x + panel->first;
    const int32_t *row = panel->row;
    int64_t top = 0, height = panel->height;
    for (; top < width; top += LANES) {
        const Lanes *tile = tile_at(panel, width, top);
        Lanes sum = tile_times(kind, tile, top, own);
        EACH_LANE(i) if (top + i < width)
            sum = plus_product(kind, sum, tile[top + i], repeated(own[top + i] - sum[i]));
        EACH_LANE(i) x[row[top + i]] -= sum[i];
    }
    for (; top < height; top += LANES) {
        Lanes sum = tile_times(kind, tile_at(panel, width, top), width, own);
        EACH_LANE(i) x[row[top + i]] -= sum[i];
    }
}

ALWAYS_INLINE Lanes gathered(const double *x, const int32_t *row) {
    return lanes(x[row[0]], x[row[1]], x[row[2]], x[row[3]]);
}

/* A panel's part in solving D L^T y = z, in place. Each lane of `sum` adds up its own rows' share
 * of a column's dot product. */
ALWAYS_INLINE void backward(Kind kind, int64_t width, const Panel *panel, const double *inverse,
                            double *x) {
    Lanes sum[WIDEST_PANEL];
    double *own = x + panel->first;
    const int32_t *row = panel->row;
    int64_t diagonal = (width - 1) & -LANES;
    for (int64_t j = 0; j < width; j++) sum[j] = repeated(0);
    for (int64_t top = diagonal + LANES; top < panel->height; top += LANES) {
        const Lanes *tile = tile_at(panel, width, top), known = gathered(x, row + top);
        for (int64_t j = 0; j < width; j++) sum[j] = plus_product(kind, sum[j], tile[j], known);
    }
    for (int64_t top = diagonal; top >= 0; top -= LANES) {
        const Lanes *tile = tile_at(panel, width, top);
        double y[LANES];
        EACH_LANE(i) y[i] = x[row[top + i]];
        UNROLLED for (int i = LANES - 1; i >= 0; i--) if (top + i < width) {
            Lanes rest = sum[top + i];
            y[i] = y[i] * inverse[panel->first + top + i] - ((rest[0] + rest[2]) + (rest[1] + rest[3]));
            UNROLLED for (int k = LANES - 1; k > i; k--) y[i] -= tile[top + i][k] * y[k];
            own[top + i] = y[i];
        }
        Lanes known = lanes(y[0], y[1], y[2], y[3]);
        for (int64_t j = 0; j < top; j++) sum[j] = plus_product(kind, sum[j], tile[j], known);
    }
}

/* Solve L D L^T y = x in place. x is followed by a tile of zeros. */
ALWAYS_INLINE void substitute_inline(Kind kind, const Panel *panels, int64_t count,
                                     const double *inverse, double *x) {
    for (const Panel *panel = panels; panel < panels + count; panel++)
        BY_COUNT(forward, panel->width, panel->width, panel, x)
    for (const Panel *panel = panels + count; panel-- > panels;)
        BY_COUNT(backward, panel->width, panel->width, panel, inverse, x)
}
DISPATCHED(substitute, (const Panel *panels, int64_t count, const double *inverse, double *x),
           panels, count, inverse, x)
