#include "generate.h"

#include "compose.h"
#include "random.h"
#include "tap.h"

#include <stdlib.h>

const char *const kind_names[KINDS] = {"benign",
                                       "sparse",
                                       "mild growth",
                                       "steep growth",
                                       "sudden growth",
                                       "decay",
                                       "a decaying band",
                                       "valleys",
                                       "zero blocks",
                                       "decay, then growth",
                                       "decoupled growth",
                                       "uniformly huge or tiny",
                                       "the whole range",
                                       "the whole range, sparse",
                                       "hills and valleys, joined",
                                       "terms that cancel exactly",
                                       "subnormal rows",
                                       "scaled by powers of two",
                                       "zero pivots",
                                       "NaN or infinity in B",
                                       "NaN or infinity in A"};

enum { DISTINCT_COLUMNS = 7 };

struct generator {
    const struct system *s;
    uint64_t *random;
    /* An M-matrix and a positive B, times a phase for each equation and each unknown. */
    bool no_cancellation;
    number *equation_phase, *unknown_phase;
};

static number random_phase(const struct generator *g)
{
    const double sign = one_in(g->random, 2) ? 1 : -1;
    if (!g->s->p->is_complex)
        return sign;
    const double t = one_in(g->random, 8) ? 0 : random_uniform(g->random, -1, 1);
    return make_number(sign * (1 - t * t) / (1 + t * t), 2 * t / (1 + t * t));
}

static long double random_size(const struct generator *g, int64_t exponent)
{
    const struct precision *p = g->s->p;
    if (exponent >= p->highest)
        return p->largest;
    return scaled(random_uniform(g->random, 1, 1.99),
                  exponent < p->lowest + 1 ? p->lowest + 1 : exponent);
}

static int64_t any_exponent(const struct generator *g)
{
    return random_between(g->random, g->s->p->lowest, g->s->p->highest);
}

static void set_size(const struct generator *g, int64_t i, int64_t j, long double size)
{
    const number phase =
        g->no_cancellation ? times(g->equation_phase[i], g->unknown_phase[j]) : random_phase(g);
    set_coefficient(g->s, i, j, phase * (i == j ? size : -size));
}

/* What a kind draws once for the whole matrix. */
struct traits {
    int64_t level;      /* the exponent of a typical entry */
    int64_t turn;       /* the row where the behaviour changes */
    int64_t steepness;  /* bits a row */
    long double factor; /* of mild growth, from row to row */
    long double slope;  /* of decay, in bits a row */
    int64_t width;      /* of a band, a block, or a side of a valley */
    long double climb;  /* out of a valley, as a share of the way down */
};

static long double entry_size(const struct generator *g, enum kind kind, const struct traits *t,
                              int64_t i, int64_t j)
{
    const int64_t n = g->s->order;
    const bool pivot = i == j;
    const long double benign = random_size(g, t->level) / (pivot ? 1 : (long double)n);
    switch (kind) {
    case SPARSE:
        return pivot || one_in(g->random, n / 2 + 1) ? benign : 0;
    case MILD_GROWTH:
        return pivot ? 1 : j == i - 1 ? t->factor : benign;
    case STEEP_GROWTH:
        return random_size(g, pivot ? -t->steepness / 2 : (t->steepness + 1) / 2);
    case SUDDEN_GROWTH:
        return (i == t->turn && j >= i - 1) || (pivot && one_in(g->random, n))
                   ? random_size(g, any_exponent(g))
                   : benign;
    case DECAY:
    case DECAYING_BAND:
        if (pivot || (kind == DECAYING_BAND && i - j > t->width))
            return pivot ? benign : 0;
        return random_size(g, t->level - 2) * exp2l(-t->slope * (long double)(i - j)) /
               (long double)(i - j);
    case VALLEYS: {
        const bool climbs = (i + t->turn) / t->width % 2;
        const long double bits = fminl(g->s->p->highest - 2, t->slope) * (climbs ? t->climb : -1);
        return pivot ? 1 : j == i - 1 ? exp2l(bits) : 0;
    }
    case ZERO_BLOCKS:
        return pivot || (i / t->width * 7 + j / t->width * 3 + t->turn) % 5 == 0 ? benign : 0;
    case DECAY_THEN_GROWTH:
        return pivot        ? 1
               : j == i - 1 ? random_size(g, i < t->turn ? -t->steepness : t->steepness)
                            : 0;
    case DECOUPLED_GROWTH:
        return pivot        ? 1
               : j == i - 2 ? random_size(g, (i < t->turn) == i % 2 ? t->steepness : 0)
                            : 0;
    case SPARSE_WHOLE_RANGE:
        return pivot || one_in(g->random, i + 1) ? random_size(g, any_exponent(g)) : 0;
    case WHOLE_RANGE:
        return random_size(g, any_exponent(g));
    default:
        return benign;
    }
}

static void fill_column(const struct generator *g, int64_t column, int64_t level, bool decays)
{
    const struct precision *p = g->s->p;
    enum { ORDINARY, LIKE_A, HUGE_ENTRIES, TINY_ENTRIES, ANY_LEVEL, SPREAD, ZERO, UNIT_VECTOR };
    const int64_t sort = decays && !one_in(g->random, 4) ? UNIT_VECTOR
                         : one_in(g->random, 3)          ? ORDINARY
                                                : random_between(g->random, ORDINARY, UNIT_VECTOR);
    const int64_t one = random_between(
                      g->random, 0, (g->s->order - 1) / (decays && one_in(g->random, 2) ? 8 : 1)),
                  margin = random_between(g->random, 0, 60);
    const int64_t levels[UNIT_VECTOR + 1] = {
        [LIKE_A] = level,
        [HUGE_ENTRIES] = p->highest - margin,
        [TINY_ENTRIES] = p->lowest + margin,
        [ANY_LEVEL] = any_exponent(g),
        [UNIT_VECTOR] = decays && one_in(g->random, 4) ? any_exponent(g) : 0};
    for (int64_t i = 0; i < g->s->order; i++) {
        const bool zero = sort == ZERO || (sort == UNIT_VECTOR && i != one);
        const long double size =
            zero ? 0 : random_size(g, sort == SPREAD ? any_exponent(g) : levels[sort]);
        set_b(g->s, i, column,
              size * (g->no_cancellation ? g->equation_phase[i] : random_phase(g)));
    }
}

static number nonfinite(const struct generator *g)
{
    const long double bad = one_in(g->random, 2)   ? NAN
                            : one_in(g->random, 2) ? INFINITY
                                                   : -INFINITY;
    return g->s->p->is_complex && one_in(g->random, 2) ? make_number(1, bad) : make_number(bad, 0);
}

static void add_faults(const struct generator *g, enum kind kind)
{
    const struct system *s = g->s;
    for (int64_t fault = random_between(g->random, 1, 3); fault > 0; fault--) {
        const int64_t i = random_between(g->random, 0, s->order - 1);
        const int64_t k = random_between(g->random, 0, s->order - 1);
        if (kind == ZERO_PIVOTS || one_in(g->random, 12))
            set_coefficient(s, k, k, 0);
        if (kind == NONFINITE_A)
            set_coefficient(s, i, one_in(g->random, 4) ? i : random_between(g->random, 0, i),
                            nonfinite(g));
        if (kind == NONFINITE_B)
            set_b(s, i, random_between(g->random, 0, s->columns - 1), nonfinite(g));
    }
}

void generate(const struct system *s, enum kind kind, uint64_t *random)
{
    const struct precision *p = s->p;
    const int64_t n = s->order;
    const struct generator g = {s, random, one_in(random, 2), allocate(n, sizeof(number)),
                                allocate(n, sizeof(number))};
    for (int64_t i = 0; i < n; i++) {
        g.equation_phase[i] = random_phase(&g);
        g.unknown_phase[i] =
            s->v.diag == BLATRS_UNIT ? conjl(g.equation_phase[i]) : random_phase(&g);
    }

    const enum kind base =
        kind < RESCALED ? kind : (enum kind)random_between(random, 0, RESCALED - 1);
    struct traits traits = {.turn = random_between(random, 0, n - 1)};
    traits.steepness = (int64_t)exp2(random_uniform(random, 0, log2(p->highest - 2)));
    traits.factor =
        exp2l(fminl(p->highest - 2, random_uniform(random, 0.8, 3) * p->highest / (double)n));
    if (base >= DECAY && base <= ZERO_BLOCKS) {
        traits.width = random_between(random, 1, n / 2 + 1);
        traits.slope = random_uniform(random, 0.5, 4) * p->highest /
                       (double)(base == VALLEYS ? traits.width : n);
        traits.climb = one_in(random, 2) ? 1 : random_uniform(random, 0, 1.2);
        traits.climb = fminl(traits.climb, (p->highest - 2) / fminl(p->highest - 2, traits.slope));
        traits.level =
            base == VALLEYS ? 0 : random_between(random, -p->highest / 8, p->highest / 8);
    }
    if (base == UNIFORMLY_EXTREME) {
        const int64_t margin = random_between(random, 1, 2 * (int64_t)p->digits);
        traits.level = one_in(random, 2) ? p->highest - margin : p->lowest + margin;
    }
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j <= i; j++)
            set_size(&g, i, j, entry_size(&g, base, &traits, i, j));

    for (int64_t column = 0; column < s->columns; column++) {
        const int64_t model = random_between(random, 0, DISTINCT_COLUMNS - 1);
        if (column < DISTINCT_COLUMNS)
            fill_column(&g, column, traits.level, base >= DECAY && base <= ZERO_BLOCKS);
        for (int64_t i = 0; i < n && column >= DISTINCT_COLUMNS; i++)
            set_b(s, i, column, get(p, s->b, b_index(s, i, model)));
    }
    if (base == JOINED || base == CANCELLING)
        join_blocks(s, base == CANCELLING, random);
    if (base == SUBNORMAL_ROWS)
        set_subnormal_rows(s, random);
    if (kind == RESCALED)
        rescale_system(s, random);
    if (kind >= ZERO_PIVOTS)
        add_faults(&g, kind);
    free(g.equation_phase);
    free(g.unknown_phase);
}

void add_shifts(struct system *s, enum kind kind, uint64_t *random)
{
    const struct generator g = {s, random};
    s->shift = allocate(s->columns, s->p->size);
    for (int64_t column = 0; column < s->columns; column++) {
        const number pivot = coefficient(s, 0, 0);
        const int64_t row = random_between(random, 0, s->order - 1);
        const number choices[] = {0,
                                  pivot / 4 * random_phase(&g),
                                  -pivot,
                                  coefficient(s, row, row),
                                  coefficient(s, row, row) * (1 - 4 * s->p->roundoff),
                                  random_size(&g, any_exponent(&g)) * random_phase(&g),
                                  -s->p->largest,
                                  kind == NONFINITE_B ? nonfinite(&g) : pivot / 2};
        put(s->p, s->shift, column,
            column < DISTINCT_COLUMNS || column + 1 == s->columns
                ? choices[random_between(random, 0, COUNT(choices) - 1)]
                : get(s->p, s->shift, column % 2));
    }
    for (int64_t column = DISTINCT_COLUMNS; column < s->columns; column++)
        for (int64_t i = 0; i < s->order; i++)
            set_b(s, i, column, get(s->p, s->b, b_index(s, i, column % 2)));
}

static int64_t near(uint64_t *random, const int64_t *edges, int count)
{
    const int64_t edge = edges[random_between(random, 0, count - 1)];
    return edge + random_between(random, -1, 1);
}

struct system random_shape(const struct precision *p, struct variant v, uint64_t *random)
{
    static const int64_t orders[] = {64, 64, 128, 128, 192, 256, 264};
    static const int64_t widths[] = {4, 8, 12, 16, 24, 32, 48, 64, 96, 128};
    const int64_t order = one_in(random, 6)
                              ? near(random, orders, COUNT(orders))
                              : random_between(random, 1, one_in(random, 2) ? 10 : 72);
    const int64_t gemm_edge = 1792 / p->size + random_between(random, -1, 8);
    const int64_t columns = order > 256 && one_in(random, 3) ? gemm_edge
                            : one_in(random, 3)              ? 1
                            : one_in(random, 2)              ? random_between(random, 2, 10)
                                                             : near(random, widths, COUNT(widths));
    return new_system(p, v, order, columns, random_between(random, 0, 3));
}

number random_normal_number(uint64_t *random)
{
    const double re = random_gaussian(random);
    return make_number(re, random_gaussian(random));
}
