#include "condest/estimator.h"

#include "host/memory.h"

enum {
    DEFAULT_COLUMNS = 8, /* the solver takes these in about the time of one */
    LEAST_COLUMNS = 2,
    MAX_ITERATIONS = 8,
    MAX_STALLS = 2,              /* iterations in a row that find nothing better */
    EXACT_BLOCKS = 8,            /* an inverse of this many blocks costs no more than an estimate */
    MAX_REDRAWS = 8,             /* of a sign vector that repeats another */
    RECORDS = 3 + MAX_ITERATIONS /* words for each probe */
};
#define MOST_PROBE_BYTES (128 * MEGABYTE) /* by default; only a long band comes near it */

/* A search with several probes goes on while an untried column is known to have this share of the
 * best norm. A local maximum falls short where many columns are nearly equal. */
#define PROMISING_SHARE 0.9

#define ROUNDING (16 * (double)REAL_LIMIT(EPSILON)) /* a smaller gain is no climb */

/* What is left of an entry below this depends on the magnitude of M, so its sign is not used. */
enum { LEAST_SIGNED_EXPONENT = -MAX_EXPONENT * 15 / 32 };

struct estimator {
    const struct linear_map *m;
    struct probes probes;
    struct big_number norm;
    struct big_number lead_norm; /* of the first probe, which takes the path that LAPACK's does */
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
    return (struct search){columns, EXACT_BLOCKS * columns};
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
        const real *y = probe(e, j);
        double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(8)
        for (int64_t i = 0; i < e->probes.order; i++)
            sum += modulus_at(y, i);
        const struct big_number norm = big_number_of(sum / x_norm, -e->probes.exponent[j]);
        if (j == 0)
            e->lead_norm = norm;
        if (is_greater(norm, e->norm)) {
            e->norm = norm;
            *improved = true;
        }
    }
    return result;
}

static uint64_t hash_of_signs(const real *s, int64_t order)
{
    const uint64_t flip = s[0] < 0 ? ~UINT64_C(0) : 0;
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
        e->signs[j] = hash_of_signs(probe(e, j), e->probes.order);
        any_new |= !contains(e->old_signs, count, e->signs[j]);
    }
    for (int64_t j = 0; j < count && any_new; j++) {
        for (int redraw = 0; redraw < MAX_REDRAWS && (contains(e->signs, j, e->signs[j]) ||
                                                      contains(e->old_signs, count, e->signs[j]));
             redraw++) {
            draw_signs(e, probe(e, j));
            e->signs[j] = hash_of_signs(probe(e, j), e->probes.order);
        }
    }
    return any_new;
}

/* Y = sign(Y). Returns whether there is anything to learn from it. */
static bool take_signs(struct estimator *e)
{
    real *y = e->probes.x;
    const int64_t count = e->probes.count * e->probes.order;
#pragma omp simd
    for (int64_t i = 0; i < count; i++) {
        const double size = modulus_at(y, i);
        const bool negligible = size < (double)power_of_two(LEAST_SIGNED_EXPONENT);
        const real re = y[i * PARTS], im = y[i * PARTS + PARTS - 1];
        y[i * PARTS + PARTS - 1] = negligible || PARTS == 1 ? 0 : (real)((double)im / size);
        y[i * PARTS] = negligible   ? 1
                       : PARTS == 1 ? REAL_MATH(copysign)(1, re)
                                    : (real)((double)re / size);
    }
    return PARTS == 2 || renew_signs(e);
}

/* The square of a complex entry's modulus, or that of a real one as it is. */
INLINE real steepness_at(const real *z, int64_t i)
{
    const real re = z[i * PARTS], im = z[i * PARTS + PARTS - 1];
    return PARTS == 1 ? real_abs(re) : re * re + im * im;
}

/* Each entry of M^H sign(Y) is a lower bound on the norm of a column of M. Each probe climbs to its
 * own steepest untried column, so that they do not crowd onto one hill. Returns whether any of them
 * is promising, and tells whether the first is still climbing. */
static bool choose_columns(struct estimator *e, bool *lead_climbs)
{
    bool promising = false;
    for (int64_t j = 0; j < e->probes.count; j++) {
        real *z = probe(e, j), steepest = 0;
        for (int64_t k = 0; k < e->tried_count; k++)
            set_entry(z + e->tried[k] * PARTS, 0);
#pragma omp simd reduction(max : steepest) simdlen(8)
        for (int64_t i = 0; i < e->probes.order; i++)
            steepest = real_max(steepest, steepness_at(z, i));
        int64_t index = 0;
        while (index + 1 < e->probes.order && steepness_at(z, index) < steepest)
            index++;
        e->tried[e->tried_count++] = index;
        const double slope = modulus_at(z, index);
        promising |=
            is_greater(big_number_of(slope / PROMISING_SHARE, -e->probes.exponent[j]), e->norm);
        if (j == 0)
            *lead_climbs = is_greater(big_number_of(slope * (1 - ROUNDING), -e->probes.exponent[j]),
                                      e->lead_norm);
    }
    return promising;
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

static int iterate(struct estimator *e)
{
    load_starting_vectors(e);
    bool improved, lead_climbs = true;
    int result = measure(e, (double)e->probes.order, &improved);
    for (int i = 0, stalls = 0; i < MAX_ITERATIONS && result == BLATRS_OK && take_signs(e); i++) {
        result = e->m->apply(e->m->context, true, &e->probes);
        if (result != BLATRS_OK)
            break;
        const bool promising =
            choose_columns(e, &lead_climbs) && e->probes.count > 1 && stalls < MAX_STALLS;
        if (i > 0 && !promising && !lead_climbs)
            break;
        load_unit_vectors(e);
        result = measure(e, 1, &improved);
        stalls = improved ? 0 : stalls + 1;
        if (stalls >= MAX_STALLS && !lead_climbs)
            break;
    }
    if (result != BLATRS_OK || e->probes.count > 1)
        return result;
    load_ramp(e->probes.x, e->probes.order);
    return measure(e, (double)e->probes.order, &improved);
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
                         real *probe_block, struct big_number *norm)
{
    const int64_t count = probe_count(m->order, search);
    struct estimator e = {.m = m, .norm = big_number_of(0, 0)};
    e.probes = (struct probes){NULL, m->order, count, records};
    e.probes.x = probe_block;
    e.signs = (uint64_t *)(records + count);
    e.old_signs = (uint64_t *)(records + 2 * count);
    e.tried = records + 3 * count;
    const int result = m->order <= search.exact_order ? measure_every_column(&e) : iterate(&e);
    *norm = e.norm;
    return result;
}
