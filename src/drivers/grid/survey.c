/* Measures of a triangle on a grid. */
#include "drivers/grid/problem.h"

/* Words whose largest values, over several ranges, give their union. Sizes are in the same order as
 * their bits. */
enum { RANGE_WORDS = 3 };

static void encode(struct range range, int64_t *words)
{
    words[0] = ~(int64_t)bits_of((double)range.smallest_nonzero);
    words[1] = (int64_t)bits_of((double)range.largest);
    words[2] = !range.finite;
}

static struct range decode(const int64_t *words)
{
    return (struct range){(real)double_of((uint64_t)~words[0]), (real)double_of((uint64_t)words[1]),
                          !words[2]};
}

struct survey TYPED(survey_on_grid)(const struct grid *grid, const struct grid_triangle *t)
{
    const int64_t order = t->local.order;
    struct survey own = {{REAL_MAX, 0, true}, {REAL_MAX, 0, true}, -1, 1};
    for (int64_t first = 0, end; first < order; first = end) {
        end = grid_tile_end(t, first);
        if (!has_column(t, first))
            continue;
        const int64_t below = own_rows(t, end), rows = own_rows(t, order) - below;
        if (rows > 0)
            include_range(&own.range, chosen_kernels()->block_range(rows, end - first,
                                                                    own_entries(t, below, first)));
        if (!has_row(t, first))
            continue;
        const struct triangle tile = own_tile(t, first, end);
        const struct survey part = TYPED(survey_triangle)(&tile);
        include_range(&own.range, part.range);
        if (part.last_zero_pivot >= 0)
            own.last_zero_pivot = first + part.last_zero_pivot;
        include_range(&own.pivots, part.pivots);
        own.least_ratio = real_min(own.least_ratio, part.least_ratio);
    }

    int64_t all[2 * RANGE_WORDS + 2] = {own.last_zero_pivot,
                                        ~(int64_t)bits_of((double)own.least_ratio)};
    encode(own.range, all + 2);
    encode(own.pivots, all + 2 + RANGE_WORDS);
    blatrs_largest_on_grid(grid, all, sizeof all / sizeof *all);
    return (struct survey){decode(all + 2), decode(all + 2 + RANGE_WORDS), all[0],
                           (real)double_of((uint64_t)~all[1])};
}

void TYPED(sum_columns_on_grid)(const struct grid *grid, const struct grid_triangle *t, bool moduli,
                                int64_t exponent, double *sums)
{
    const int64_t order = t->local.order, end = own_rows(t, order);
    const struct scaling scaling = scaling_by(exponent);
    const real one[PARTS] = {1};
    for (int64_t j = 0; j < order; j++) {
        sums[j] = 0;
        const int64_t first = own_rows(t, moduli ? j : j + 1), column = local_index(&t->columns, j);
        for (int64_t i = has_column(t, j) ? first : end; i < end; i++) {
            const bool is_one = moduli && i == first && t->local.unit && has_row(t, j);
            const real *a = is_one ? one : const_entry(t->local.entries, i, column);
            sums[j] += moduli ? scaled_modulus(a, scaling) : (double)sum_of_parts(a);
        }
    }
    blatrs_sum_on_grid(grid, sums, order);
}
