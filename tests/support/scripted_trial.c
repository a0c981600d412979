/* A system is a few stretches of rows, along each of which the solution rises, falls or stays.
 * Edits then change single entries, or scale rows and columns. A third of the systems are chains:
 * bidiagonal and exact, with few edits, so that nothing hides a loss between their stretches. */
#include "script.h"

#include "latrs.h"
#include "random.h"
#include "tap.h"

#include <stdlib.h>

enum shape { LEVEL, SLOPE, VALLEY, UNCOUPLED, DENSE_SLOPE, DENSE_LEVEL, SHAPES };
enum source { FIRST_ROW, NO_ROW, EVERY_ROW, SOURCES }; /* where b is not zero */
enum { MOST_STRETCHES = 6, MOST_EDITS = 8, MODELS = 4 };

struct stretch {
    enum shape shape;
    enum source source;
    bool coupled;       /* to the stretch before */
    int factor;         /* of two */
    int64_t rows, rise; /* in bits */
    number b;
};

/* The triangles while they are built. Column 0 of B holds the right-hand side. */
struct sketch {
    const struct system *factor[2];
    int64_t band;
    uint64_t random;
};

static struct stretch read_stretch(struct script *s, const struct precision *p, int64_t most_rows)
{
    const int kind = choose(s, 256), options = choose(s, 256), height = choose(s, 256) - 128;
    struct stretch r = {kind % SHAPES, options % SOURCES, options / 4 % 2, options / 8 % 2};
    r.rows = choose_size(s, most_rows);
    r.rise = (int64_t)height * p->highest / 40;
    r.b = choose_number(s, p);
    return r;
}

static struct stretch read_link(struct script *s, const struct precision *p, int64_t most_rows)
{
    const int kind = choose(s, 256), length = choose(s, 256), height = choose(s, 256) - 128;
    const int64_t rows = length < 96 ? length % 8 : (length - 96) << (kind / 64 == 3 ? 2 : 0);
    return (struct stretch){kind % 3 ? SLOPE : VALLEY,
                            kind / 4 % 4 ? FIRST_ROW : NO_ROW,
                            kind / 16 % 2,
                            kind / 32 % 2,
                            1 + rows % most_rows,
                            (int64_t)height * p->highest / (kind / 64 == 3 ? 20 : 48),
                            1};
}

static number random_entry(uint64_t *random)
{
    const double re = random_uniform(random, -1, 1);
    return make_number(re, random_uniform(random, -1, 1));
}

static void build_stretch(struct sketch *k, const struct stretch *r, int64_t first)
{
    const struct system *t = k->factor[r->factor];
    const bool dense = r->shape >= DENSE_SLOPE;
    for (int64_t step = 0, i = first; step < r->rows; step++, i++) {
        const int64_t half = r->rows / 2;
        const int64_t bits = r->shape == SLOPE || r->shape == DENSE_SLOPE
                                 ? r->rise * (step + 1) / r->rows - r->rise * step / r->rows
                             : r->shape == VALLEY && step > 0 && step <= half / 2 * 2
                                 ? (step <= half / 2 ? -1 : 1) * llabs(r->rise) / (half / 2)
                                 : 0;
        const int64_t leftmost = r->coupled ? 0 : first;
        for (int64_t j = i - k->band > leftmost ? i - k->band : leftmost; j <= i && dense; j++)
            set_coefficient(t, i, j,
                            i == j ? 1 + random_entry(&k->random) / 4
                                   : random_entry(&k->random) / (long double)(2 * t->order));
        if (i > leftmost && r->shape != UNCOUPLED && r->shape != DENSE_LEVEL)
            set_coefficient(t, i, i - 1, within_range(t->p, -scaled(1, bits)));
        if (r->source == EVERY_ROW || (r->source == FIRST_ROW && step == 0))
            set_b(k->factor[0], r->factor && k->factor[0] != t ? t->order - 1 - i : i, 0, r->b);
    }
}

static void scale_coefficient(const struct system *t, int64_t i, int64_t j, number factor)
{
    set_coefficient(t, i, j, within_range(t->p, times(coefficient(t, i, j), factor)));
}

static void apply_edit(struct script *s, const struct sketch *k)
{
    enum edit { ENTRY, B_ENTRY, ROWS, COLUMNS, CANCELLING, PIVOTS, SPECIAL, EDITS };
    const int kind = choose(s, 256), near = choose(s, 256), far = choose(s, 256);
    const struct system *t = k->factor[kind / 128], *first = k->factor[0];
    const struct precision *p = t->p;
    const int64_t n = t->order, i = near < 64   ? near % n
                                    : near < 96 ? n - 1 - near % 32 % n
                                                : (near - 96) * n / 160;
    const int64_t reach = i < k->band ? i : k->band;
    const int64_t j = i - (far < 128 ? far % 4 : far < 160 ? reach : far) % (reach + 1);
    const int64_t end = far < 128 || i + far - 127 > n ? far % 2 ? n : i + 1 : i + far - 127;
    const number value = choose_number(s, p), special = choose_special(s);
    const enum edit edit = kind % 128 % EDITS;
    if (edit == ENTRY || edit == CANCELLING || (edit == SPECIAL && kind & 32))
        set_coefficient(t, i, j, edit == SPECIAL ? special : value);
    if (edit == CANCELLING && j + 1 < i)
        set_coefficient(t, i, j + 1, -value);
    if (edit == B_ENTRY || (edit == SPECIAL && !(kind & 32)))
        set_b(first, i, 0, edit == SPECIAL ? special : value);
    for (int64_t line = i; line < end; line++) {
        if (edit == PIVOTS)
            set_coefficient(t, line, line, value);
        for (int64_t other = line; edit == COLUMNS && other < n && other - line <= k->band; other++)
            scale_coefficient(t, other, line, value);
        for (int64_t other = line; edit == ROWS && other >= 0 && line - other <= k->band; other--)
            scale_coefficient(t, line, other, value);
        if (edit == ROWS && t == first)
            set_b(t, line, 0, within_range(p, times(get(p, t->b, b_index(t, line, 0)), value)));
    }
}

/* Columns repeat a few models: the scripted one, a unit vector, a random one, and zeros. */
static void fill_columns(const struct system *t, int pattern, uint64_t random)
{
    const int64_t unit_row = random_between(&random, 0, t->order - 1);
    for (int64_t column = 1; column < t->columns; column++) {
        const int model = pattern >> column % 4 * 2 & (MODELS - 1);
        uint64_t same = random;
        for (int64_t i = 0; i < t->order; i++)
            set_b(t, i, column,
                  model == 0   ? get(t->p, t->b, b_index(t, i, 0))
                  : model == 1 ? (number)(i == unit_row)
                  : model == 2 ? random_entry(&same)
                               : 0);
    }
}

/* Half of the shifts are the given one, and the rest are zero or a pivot. */
static void fill_shifts(struct system *t, number shift, uint64_t random)
{
    const number pivot = coefficient(t, (int64_t)(random % (uint64_t)t->order),
                                     (int64_t)(random % (uint64_t)t->order));
    t->shift = allocate(t->columns, t->p->size);
    for (int64_t column = 0; column < t->columns; column++)
        put(t->p, t->shift, column,
            (column + (int64_t)random) % 4 < 2 ? shift
            : random & 4 && column % 2         ? pivot
                                               : 0);
}

static void store_as_band(struct trial *t, int64_t band, bool interchanges, uint64_t random)
{
    const int64_t n = t->s.order;
    const int64_t kl = t->product.pivots ? band - (int64_t)(random % 3) * band / 2 : band;
    for (int64_t i = 0; i < n && t->product.pivots && interchanges; i++)
        t->product.pivots[i] = (int32_t)random_between(&random, i + 1, i + kl < n ? i + 1 + kl : n);
    if (t->has_factors)
        make_band_factors(&t->s, &t->product, kl, band - kl);
    else
        make_banded(&t->s, band, n % 2);
}

static void clear_triangle(const struct system *t, int64_t band)
{
    for (int64_t i = 0; i < t->order; i++)
        for (int64_t j = i > band ? i - band : 0; j <= i; j++)
            set_coefficient(t, i, j, i == j);
}

struct trial scripted_trial(struct script *s, const struct precision *p, enum routine_kind routine,
                            bool for_lapack, int64_t most_order, int64_t most_columns)
{
    static const int bands[] = {1, 1, 2, 3, 0, 1, 5, 11, 12, 30, 63, 64, 70, 2, 1, 200};
    static const int widths[] = {1, 1, 1, 1, 1, 1, 2, 2, 3, 4, 5, 9, 17, 33, 70, 260};
    const bool banded = routine == BAND || routine == BAND_FACTORS;
    const bool is_chain = choose(s, 3) == 1;
    const int shape = choose(s, 256), variant = choose(s, 240), pattern = choose(s, 256);
    const int count = 1 + choose(s, MOST_STRETCHES);
    const int edits = choose(s, MOST_EDITS + 1) / (is_chain ? MOST_EDITS - 1 : 1);
    const uint64_t seed = (uint64_t)choose(s, 256);
    const number shift = choose_number(s, p), special = choose_special(s);
    struct stretch stretches[MOST_STRETCHES];
    int64_t order = 0;
    int used = 0;
    for (; used < count && order < most_order; order += stretches[used++].rows)
        stretches[used] = (is_chain ? read_link : read_stretch)(s, p, most_order - order);

    bool cholesky = false;
    const struct variant v = variant_for(
        for_lapack && routine == TRIANGLE ? BAND : routine,
        for_lapack && (routine == FACTORS || routine == INDEFINITE) ? 2 * variant : variant,
        &cholesky);
    const int64_t columns = 1 + (widths[shape % 16] - 1) % most_columns;
    struct trial t = {new_system(p, v, order, columns, variant % 2),
                      .has_factors = routine >= FACTORS};
    if (t.has_factors)
        t.product = new_product(&t.s, cholesky);
    struct sketch k = {{&t.s, t.product.pivots ? &t.product.second : &t.s},
                       banded ? bands[shape / 16] : order,
                       seed};
    clear_triangle(k.factor[0], k.band);
    if (t.product.pivots)
        clear_triangle(k.factor[1], k.band);
    for (int64_t i = 0; i < order; i++)
        set_b(&t.s, i, 0, 0);
    for (int64_t r = 0, first = 0; r < used; first += stretches[r++].rows)
        build_stretch(&k, &stretches[r], first);
    for (int edit = 0; edit < edits; edit++)
        apply_edit(s, &k);
    fill_columns(&t.s, pattern, seed);
    if (routine == SHIFTED)
        fill_shifts(&t.s, seed < 240 ? shift : special, seed);
    for (int64_t i = 0; i < order && !banded && t.product.pivots && seed >= 128; i++)
        t.product.pivots[i] = (int32_t)random_between(&k.random, seed % 2 ? 1 : i + 1, order);
    if (routine == INDEFINITE)
        make_indefinite(&t.s, &t.product, &k.random);
    if (banded)
        store_as_band(&t, k.band, seed >= 128, seed);
    return t;
}
