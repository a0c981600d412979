#include "compose.h"

#include "random.h"
#include "tap.h"

#include <stdlib.h>

/* A factor that leaves every product exact. */
static number exact_phase(const struct precision *p, uint64_t *random)
{
    const long double sign = one_in(random, 2) ? 1 : -1;
    return p->is_complex && one_in(random, 2) ? make_number(0, sign) : sign;
}

/* z 2^k, unless that would overflow, or be zero where it `must_last`. */
static number moved(const struct precision *p, number z, int64_t k, bool must_last)
{
    if (z == 0)
        return 0;
    const int64_t own = ilogbl(size_of(z));
    if (own + k > p->highest - 2)
        k = p->highest - 2 - own;
    return scaled_number(z, must_last && own + k < p->lowest ? p->lowest - own : k);
}

/* All equal, in two levels, on a slope, or each its own. */
static int64_t *random_exponents(int64_t count, int64_t span, uint64_t *random)
{
    int64_t *k = allocate(count, sizeof *k);
    const int64_t pattern = random_between(random, 0, 4), turn = random_between(random, 0, count);
    const int64_t first = random_between(random, -span, span),
                  last = random_between(random, -span, span);
    for (int64_t i = 0; i < count && pattern > 0; i++)
        k[i] = pattern == 1   ? first
               : pattern == 2 ? (i < turn ? first : last)
               : pattern == 3 ? first + (last - first) * i / count
                              : random_between(random, -span, span);
    return k;
}

void rescale_system(const struct system *s, uint64_t *random)
{
    const struct precision *p = s->p;
    const int64_t span = p->highest >> random_between(random, 0, 1);
    int64_t *row = random_exponents(s->order, span, random);
    int64_t *unknown = random_exponents(s->order, span, random);
    const bool keeps_pivots = s->v.diag == BLATRS_UNIT || one_in(random, 4);
    for (int64_t i = 0; i < s->order; i++)
        for (int64_t j = 0; j <= i; j++)
            set_coefficient(s, i, j,
                            moved(p, coefficient(s, i, j),
                                  row[i] + (keeps_pivots ? -row[j] : unknown[j]), i == j));
    /* Two levels, so that the columns of a wide B still repeat. */
    const int64_t level[] = {random_between(random, -span, span), 0};
    for (int64_t c = 0; c < s->columns; c++)
        for (int64_t i = 0; i < s->order; i++)
            set_b(s, i, c,
                  moved(p, get(p, s->b, b_index(s, i, c)), row[i] + level[c > 2 && c < 6], false));
    free(row);
    free(unknown);
}

struct joiner {
    const struct system *s;
    uint64_t *random;
};

static void set_power(const struct joiner *g, int64_t i, int64_t j, int64_t k)
{
    set_coefficient(g->s, i, j, scaled_number(exact_phase(g->s->p, g->random), k));
}

/* Each row is 2^slope times the one before, through its link or its pivot. Half way, it turns. */
static void add_slopes(const struct joiner *g, int64_t first, int64_t end, int64_t slope)
{
    for (int64_t i = first + 1; i < end; i++) {
        const int64_t step = i - first <= (end - first) / 2 ? slope : -slope;
        const int64_t most = g->s->p->highest - 2 - llabs(step);
        const int64_t pivot = g->s->v.diag == BLATRS_UNIT || one_in(g->random, 2) ? 0
                              : one_in(g->random, 2)                              ? -step
                                                     : random_between(g->random, -most, most);
        set_power(g, i, i, pivot);
        set_power(g, i, i - 1, pivot + step);
    }
}

/* Row `first` + 1 is a large multiple of row `first`. In the last row those two cancel, and what is
 * left has come through a valley, or is what row `first` + 1 took from it. */
static void add_cancellation(const struct joiner *g, int64_t first, int64_t end, int64_t slope)
{
    const struct precision *p = g->s->p;
    const int64_t last = end - 1, large = random_between(g->random, 1, p->highest / 4);
    const int64_t weight = one_in(g->random, 2) ? 0 : random_between(g->random, 0, p->highest / 2);
    for (int64_t i = first + 3; i < end; i++)
        set_power(g, i, i - 1, -slope);
    set_coefficient(g->s, first + 1, first, -scaled(1, large));
    set_coefficient(g->s, last, first, -scaled(1, large + weight));
    set_coefficient(g->s, last, first + 1, scaled(1, weight));
    if (one_in(g->random, 3)) {
        set_coefficient(g->s, last, last - 1, 0);
        if (first > 0)
            set_power(g, first + 1, first - 1, -slope);
    }
    set_power(g, last, last, -random_between(g->random, p->highest / 2, p->highest - 2));
}

static void add_block(const struct joiner *g, int64_t first, int64_t end, bool only_cancelling)
{
    enum { HIDDEN_HILL, HILL, VALLEY, FALL, CLIMB, CANCELLATION };
    const int64_t most = g->s->p->highest - 2;
    const int64_t depth = random_between(g->random, most / 2, 3 * most);
    const int64_t gentle = depth / ((end - first) / 2 + 1) + 1,
                  slope = gentle > most || one_in(g->random, 4) ? most * 7 / 8 : gentle;
    const int64_t feature = only_cancelling && !one_in(g->random, 3) ? CANCELLATION
                            : one_in(g->random, 2)
                                ? (first == 0 ? HIDDEN_HILL : VALLEY)
                                : random_between(g->random, HIDDEN_HILL, CANCELLATION);
    if (feature == HIDDEN_HILL && end - first >= 3) { /* it shows only in a numerator */
        set_power(g, first + 1, first, random_between(g->random, most / 4, most / 2));
        set_power(g, first + 2, first + 1, most);
        set_power(g, first + 2, first + 2, most);
    }
    if (feature == CANCELLATION && end - first >= 4)
        add_cancellation(g, first, end, slope);
    else if (feature == HILL || feature == VALLEY)
        add_slopes(g, first, end, feature == HILL ? slope : -slope);
    for (int64_t i = first + 1; i < end && (feature == FALL || feature == CLIMB); i++)
        set_power(g, i, i - 1, feature == CLIMB ? slope : -slope);
}

void join_blocks(const struct system *s, bool only_cancelling, uint64_t *random)
{
    const struct joiner g = {s, random};
    const int64_t longest = one_in(random, 2) ? 7 : s->order / 2 + 4;
    int64_t *starts = allocate(s->order, sizeof *starts), blocks = 0;
    set_triangle(s, 1, 0);
    for (int64_t first = 0, end; first < s->order; first = end) {
        end = first + random_between(random, 3, longest);
        end = end < s->order ? end : s->order;
        if (first == 0 || one_in(random, s->order / longest + 1)) {
            add_block(&g, first, end, only_cancelling);
            starts[blocks++] = first;
        }
        if (first > 0 && one_in(random, 3))
            set_power(&g, first, random_between(random, 0, first - 1),
                      one_in(random, 2) ? 0 : -random_between(random, 0, s->p->highest));
    }
    /* One or two ones, mostly where a feature starts, and the same in every sixth column. */
    set_all_b(s, 0);
    for (int64_t model = 0; model < 6 && blocks > 0; model++) {
        for (int64_t count = 1 + one_in(random, 3); count > 0; count--) {
            const int64_t i = one_in(random, 5) ? random_between(random, 0, s->order - 1)
                                                : starts[random_between(random, 0, blocks - 1)] +
                                                      (one_in(random, 3) ? 2 : 0);
            for (int64_t c = model; c < s->columns && i < s->order; c += 6)
                set_b(s, i, c, 1);
        }
    }
    free(starts);
}

void set_subnormal_rows(const struct system *s, uint64_t *random)
{
    const struct precision *p = s->p;
    const int64_t peak = random_between(random, p->lowest, p->highest / 2),
                  rarity = random_between(random, 1, 8);
    set_triangle(s, 1, 0);
    for (int64_t i = 0; i < s->order; i++) {
        const bool tiny = one_in(random, rarity);
        const int64_t level = tiny ? p->lowest + random_between(random, 0, p->digits + 4) : 0;
        const number b = exact_phase(p, random) * (long double)random_between(random, 0, 3);
        set_coefficient(s, i, i, scaled_number(exact_phase(p, random), level));
        if (i > 0 && one_in(random, 3))
            set_coefficient(s, i, random_between(random, 0, i - 1),
                            scaled_number(exact_phase(p, random), level));
        for (int64_t c = 0; c < s->columns; c++)
            set_b(s, i, c, scaled_number(b, tiny ? level + c % 3 : peak));
    }
}
