#include "drivers/condest/estimator.h"

#include "host/memory.h"

enum {
    DEFAULT_COLUMNS = 8, /* the solver takes these in about the time of one */
    LEAST_COLUMNS = 2,
    MAX_ITERATIONS = 8,
    LAPACK_ITERATIONS = 4,       /* unit vectors */
    MAX_STALLS = 2,              /* iterations in a row that find nothing better */
    EXACT_BLOCKS = 8,            /* an inverse of this many blocks costs no more than an estimate */
    MAX_REDRAWS = 8,             /* of a sign vector that repeats another */
    RECORDS = 3 + MAX_ITERATIONS /* words for each probe */
};
#define MOST_PROBE_BYTES (128 * MEGABYTE) /* by default; only a long band comes near it */

/* A search with several probes goes on while an untried column is known to have this share of the
 * best norm. A local maximum falls short where many columns are nearly equal. */
#define PROMISING_SHARE 0.9

/* The first probe takes the path of LAPACK's ?LACN2, for as long as that goes. */
struct lead {
    bool climbs;
    int64_t column; /* of M, that it tried last */
    struct wide_real norm;
    real *vector; /* null, or where M x goes whenever ?LACN2 would keep it */
    uint64_t signs;
};

struct estimator {
    const struct linear_map *m;
    struct probes probes;
    struct wide_real norm;
    struct lead lead;
    int64_t *tried, tried_count; /* columns of M; the last ones are to be tried next */
    uint64_t *signs, *old_signs; /* a hash for each real sign vector, the same for -s as for s */
    uint64_t random;
};

struct search TYPED(thorough_search)(int64_t order, int64_t columns)
{
    if (columns == 0) {
        const int64_t room = (int64_t)(MOST_PROBE_BYTES / sizeof(scalar)) / larger(1, order);
        columns = larger(LEAST_COLUMNS, smaller(DEFAULT_COLUMNS, room));
    }
    return (struct search){columns, EXACT_BLOCKS * columns, true};
}

size_t TYPED(record_bytes)(int64_t order, struct search search)
{
    return (size_t)probe_count(order, search) * RECORDS * sizeof(int64_t);
}

size_t TYPED(probe_block_bytes)(int64_t order, struct search search)
{
    size_t bytes;
    return __builtin_mul_overflow(probe_count(order, search), (size_t)order * sizeof(scalar),
                                  &bytes) ||
                   bytes > PTRDIFF_MAX
               ? PTRDIFF_MAX
               : bytes;
}

static real *probe(const struct estimator *e, int64_t j)
{
    return e->probes.x + j * e->probes.order * PARTS;
}

static void draw_signs(struct estimator *e, real *x)
{
    uint64_t bits = 0;
    for (int64_t i = 0; i < e->probes.order; i++) {
        bits = i % 64 == 0 ? mixed_bits(++e->random) : bits >> 1;
        set_entry(x + i * PARTS, (real)(2 * (int)(bits & 1) - 1));
    }
}

static void load_unit_vectors(struct estimator *e)
{
    const int64_t *index = e->tried + e->tried_count - e->probes.count;
    memset(e->probes.x, 0, (size_t)(e->probes.count * e->probes.order) * sizeof(scalar));
    for (int64_t j = 0; j < e->probes.count; j++)
        probe(e, j)[index[j] * PARTS] = 1;
}

INLINE double modulus_at(const real *x, int64_t i)
{
    return modulus((double)x[i * PARTS], (double)x[i * PARTS + PARTS - 1]);
}

/* Y = M X. Sets `improved` if some |y| / |x| is the best so far, where |x| = x_norm. */
static int measure(struct estimator *e, double x_norm, bool *improved)
{
    const int result = e->m->apply(e->m->context, false, &e->probes);
    *improved = false;
    for (int64_t j = 0; j < e->probes.count && result == BLATRS_OK; j++) {
        const double sum = sum_of_moduli(e->probes.order, probe(e, j), scaling_by(0));
        const struct wide_real norm = wide_real_of(sum / x_norm, (double)-e->probes.exponent[j]);
        if (j == 0)
            e->lead.norm = norm;
        if (is_smaller(e->norm, norm)) {
            e->norm = norm;
            *improved = true;
        }
    }
    return result;
}

static uint64_t hash_of_signs(const real *s, int64_t order, bool up_to_sign)
{
    const uint64_t flip = up_to_sign && s[0] < 0 ? ~UINT64_C(0) : 0;
    uint64_t hash = 0;
    for (int64_t first = 0; first < order; first += 64) {
        const int64_t count = smaller(64, order - first);
        uint64_t bits = 0;
        for (int64_t i = 0; i < count; i++)
            bits = bits >> 1 | (bits_of((double)s[first + i]) & UINT64_C(1) << 63);
        hash = mixed_bits(hash + 1 + ((bits ^ flip) >> (64 - count)));
    }
    return hash;
}

static bool contains(const uint64_t *hashes, int64_t count, uint64_t hash)
{
    for (int64_t j = 0; j < count; j++)
        if (hashes[j] == hash)
            return true;
    return false;
}

/* A real sign vector parallel to an earlier one would teach nothing, and is drawn afresh. Returns
 * false if all of them were met in the last round. */
static bool renew_signs(struct estimator *e)
{
    const int64_t count = e->probes.count;
    bool any_new = false;
    memcpy(e->old_signs, e->signs, (size_t)count * sizeof *e->signs);
    for (int64_t j = 0; j < count; j++) {
        e->signs[j] = hash_of_signs(probe(e, j), e->probes.order, true);
        any_new |= !contains(e->old_signs, count, e->signs[j]);
    }
    for (int64_t j = e->lead.climbs; j < count && any_new; j++) {
        for (int redraw = 0; redraw < MAX_REDRAWS && (contains(e->signs, j, e->signs[j]) ||
                                                      contains(e->old_signs, count, e->signs[j]));
             redraw++) {
            draw_signs(e, probe(e, j));
            e->signs[j] = hash_of_signs(probe(e, j), e->probes.order, true);
        }
    }
    return any_new;
}

/* Y = sign(Y), where that of 0 is as in ?LACN2. A search can turn on the signs of the least
 * entries, which is why a direction keeps them all. Returns whether Y can teach anything. */
static bool take_signs(struct estimator *e, bool is_first)
{
    real *y = e->probes.x;
    const int64_t count = e->probes.count * e->probes.order;
    if (PARTS == 2) {
        const double boost = SINGLE ? 1 : 0x1p511; /* keeps the squares in range */
#pragma omp simd
        for (int64_t i = 0; i < count; i++) {
            const double re = (double)y[i * PARTS] * boost,
                         im = (double)y[i * PARTS + PARTS - 1] * boost;
            const double size = modulus(re, im);
            const bool negligible = size <= (double)REAL_MIN * boost;
            y[i * PARTS + PARTS - 1] = negligible ? 0 : (real)(im / size);
            y[i * PARTS] = negligible ? 1 : (real)(re / size);
        }
        return true;
    }
#pragma omp simd
    for (int64_t i = 0; i < count; i++)
        y[i] = y[i] < 0 ? -1 : 1;
    const uint64_t signs = hash_of_signs(y, e->probes.order, false);
    e->lead.climbs &= is_first || signs != e->lead.signs;
    e->lead.signs = signs;
    return (e->probes.count > 1 && renew_signs(e)) || e->lead.climbs;
}

/* The square of a complex entry's modulus, or that of a real one as it is. */
INLINE real steepness_at(const real *z, int64_t i)
{
    const real re = z[i * PARTS], im = z[i * PARTS + PARTS - 1];
    return PARTS == 1 ? real_abs(re) : re * re + im * im;
}

static int64_t steepest_entry(const real *z, int64_t order)
{
    real steepest = 0;
    if (PARTS == 1) {
        steepest = chosen_kernels()->largest_magnitude(order, z);
    } else {
#pragma omp simd reduction(max : steepest) simdlen(8)
        for (int64_t i = 0; i < order; i++)
            steepest = real_max(steepest, steepness_at(z, i));
    }
    int64_t index = 0;
    while (index + 1 < order && steepness_at(z, index) < steepest)
        index++;
    return index;
}

/* Each entry of M^H sign(Y) is a lower bound on the norm of a column of M. Each probe but the lead
 * climbs to its own steepest untried column, so that they do not crowd onto one hill. Returns
 * whether any of them is promising. */
static bool choose_columns(struct estimator *e, int iteration)
{
    struct lead *lead = &e->lead;
    if (lead->climbs) {
        const real *z = probe(e, 0);
        const int64_t index = steepest_entry(z, e->probes.order);
        const real last = PARTS == 1 ? z[lead->column] : steepness_at(z, lead->column);
        lead->climbs = iteration == 0 || last != steepness_at(z, index);
        lead->column = index;
        if (lead->climbs)
            e->tried[e->tried_count++] = index;
    }
    bool promising = false;
    for (int64_t j = lead->climbs; j < e->probes.count && e->probes.count > 1; j++) {
        real *z = probe(e, j);
        for (int64_t k = 0; k < e->tried_count; k++)
            set_entry(z + e->tried[k] * PARTS, 0);
        const int64_t index = e->tried[e->tried_count++] = steepest_entry(z, e->probes.order);
        promising |= is_smaller(e->norm, wide_real_of(modulus_at(z, index) / PROMISING_SHARE,
                                                      (double)-e->probes.exponent[j]));
    }
    return promising;
}

/* Its largest entry stays within a quarter of the range, so that its squares can be summed. */
static void keep_lead_vector(const struct estimator *e)
{
    const real factor =
        power_of_two(larger(-MAX_EXPONENT / 4, smaller(MAX_EXPONENT / 4, -e->probes.exponent[0])));
    for (int64_t i = 0; e->lead.vector && i < e->probes.order * PARTS; i++)
        e->lead.vector[i] = e->probes.x[i] * factor;
}

/* Higham's alternating ramp (ACM TOMS 14, 1988), with the norm of a vector of ones. */
static void load_ramp(real *x, int64_t order)
{
    const double step = 1 / (1.5 * (double)(order - 1));
    for (int64_t i = 0; i < order; i++)
        set_entry(x + i * PARTS, (real)((i % 2 ? -1 : 1) * (1 / 1.5 + (double)i * step)));
}

static void load_starting_vectors(struct estimator *e)
{
    for (int64_t i = 0; i < e->probes.order; i++)
        set_entry(probe(e, 0) + i * PARTS, 1);
    for (int64_t j = 0; j < e->probes.count; j++) {
        e->signs[j] = 0;
        if (j == 1)
            load_ramp(probe(e, j), e->probes.order);
        if (j > 1)
            draw_signs(e, probe(e, j));
    }
}

static int iterate(struct estimator *e, bool persists)
{
    struct lead *lead = &e->lead;
    load_starting_vectors(e);
    bool improved;
    int result = measure(e, (double)e->probes.order, &improved);
    if (result == BLATRS_OK)
        keep_lead_vector(e);
    if (e->probes.order == 1)
        return result;

    for (int i = 0, stalls = 0; i < MAX_ITERATIONS && result == BLATRS_OK && take_signs(e, i == 0);
         i++) {
        if (!lead->climbs && (!persists || stalls >= MAX_STALLS))
            break;
        result = e->m->apply(e->m->context, true, &e->probes);
        if (result != BLATRS_OK ||
            !((choose_columns(e, i) && persists && stalls < MAX_STALLS) || lead->climbs))
            break;
        const struct wide_real before = lead->norm;
        load_unit_vectors(e);
        result = measure(e, 1, &improved);
        if (result == BLATRS_OK)
            keep_lead_vector(e);
        stalls = improved ? 0 : stalls + 1;
        lead->climbs &= is_smaller(before, lead->norm) && i + 1 < LAPACK_ITERATIONS;
    }
    if (result != BLATRS_OK || e->probes.count > 1)
        return result;
    const struct wide_real before = lead->norm;
    load_ramp(e->probes.x, e->probes.order);
    result = measure(e, (double)e->probes.order, &improved);
    if (is_smaller(before, lead->norm))
        keep_lead_vector(e);
    return result;
}

/* Entries of a column can cancel under every vector of signs that a search meets, as they do for a
 * repeated variable. LAPACK's then finds that column only by the luck of rounding. Random weights
 * of size up to 1 seldom cancel, and each entry of their product is still a lower bound. */
static int look_for_hidden_column(struct estimator *e)
{
    real *z = e->probes.x;
    e->probes.count = 1;
    for (int64_t i = 0; i < e->probes.order; i++)
        set_entry(z + i * PARTS, (real)((double)(mixed_bits((uint64_t)i + 1) >> 40) * 0x1p-23 - 1));
    const int result = e->m->apply(e->m->context, true, &e->probes);
    if (result != BLATRS_OK)
        return result;
    e->tried[0] = steepest_entry(z, e->probes.order);
    if (!is_smaller(e->norm,
                    wide_real_of(modulus_at(z, e->tried[0]), (double)-e->probes.exponent[0])))
        return result;
    bool improved;
    e->tried_count = 1;
    load_unit_vectors(e);
    return measure(e, 1, &improved);
}

static int search_columns(struct estimator *e, bool persists)
{
    const int result = iterate(e, persists);
    return result == BLATRS_OK && e->probes.order > 1 ? look_for_hidden_column(e) : result;
}

static int measure_every_column(struct estimator *e)
{
    for (; e->tried_count < e->probes.count; e->tried_count++)
        e->tried[e->tried_count] = e->tried_count;
    load_unit_vectors(e);
    bool improved;
    return measure(e, 1, &improved);
}

int TYPED(estimate_norm)(const struct linear_map *m, struct search search, int64_t *records,
                         real *probe_block, struct wide_real *norm)
{
    const int64_t count = probe_count(m->order, search);
    struct estimator e = {
        .m = m, .norm = wide_real_of(0, 0), .lead = {true, .vector = search.last_vector}};
    e.probes = (struct probes){NULL, m->order, count, records};
    e.probes.x = probe_block;
    e.signs = (uint64_t *)(records + count);
    e.old_signs = (uint64_t *)(records + 2 * count);
    e.tried = records + 3 * count;
    if (m->order <= search.exact_order && search.last_vector) {
        e.probes.count = 1;
        const int result = iterate(&e, false);
        if (result != BLATRS_OK)
            return result;
        e.probes.count = count;
        e.tried_count = 0;
    }
    const int result = m->order <= search.exact_order
                           ? measure_every_column(&e)
                           : search_columns(&e, search.persists && count > 1);
    *norm = e.norm;
    return result;
}
