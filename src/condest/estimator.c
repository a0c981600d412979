#include "condest/estimator.h"

#include "host/host.h"

#include <stdlib.h>

enum {
    DEFAULT_COLUMNS = 8, /* the solver takes these in about the time of one */
    MAX_ITERATIONS = 8,
    MAX_STALLS = 2,   /* iterations in a row that find nothing better */
    EXACT_BLOCKS = 8, /* an inverse of this many blocks costs no more than an estimate */
    MAX_REDRAWS = 8   /* of a sign vector that repeats another */
};
_Static_assert(MAX_ITERATIONS <= EXACT_BLOCKS, "a search must not run out of untried columns");

/* The search goes on while an untried column is known to have this share of the best norm. The
 * paper stops at a local maximum, which falls short where many columns are nearly equal. */
#define PROMISING_SHARE 0.9

struct estimator {
    const struct inverse *m;
    struct probes probes;
    struct big_number norm;
    int64_t *index; /* the columns of M to try next */
    bool *tried;
    uint64_t *signs, *old_signs; /* a hash for each real sign vector, the same for -s as for s */
    uint64_t random;
};

/* SplitMix64's finaliser (Steele, Lea and Flood, 2014). */
static uint64_t mix(uint64_t z)
{
    z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
    return z ^ z >> 31;
}

static real *probe(const struct estimator *e, int64_t j)
{
    return e->probes.x + j * e->probes.order * PARTS;
}

static void draw_signs(struct estimator *e, real *x)
{
    uint64_t bits = 0;
    for (int64_t i = 0; i < e->probes.order; i++) {
        bits = i % 64 == 0 ? mix(++e->random) : bits >> 1;
        set_entry(x + i * PARTS, (real)(2 * (int)(bits & 1) - 1));
    }
}

static void load_unit_vectors(struct estimator *e)
{
    memset(e->probes.x, 0, (size_t)(e->probes.count * e->probes.order) * sizeof(scalar));
    for (int64_t j = 0; j < e->probes.count; j++)
        probe(e, j)[e->index[j] * PARTS] = 1;
}

/* Y = M X. Sets `improved` if some |y| / |x| is the best so far, where |x| = x_norm. */
static int measure(struct estimator *e, double x_norm, bool *improved)
{
    const int result = TYPED(apply_inverse)(&e->probes, e->m->forward, e->m->factors);
    *improved = false;
    for (int64_t j = 0; j < e->probes.count && result == BLATRS_OK; j++) {
        const real *y = probe(e, j);
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int64_t i = 0; i < e->probes.order; i++)
            sum += modulus((double)y[i * PARTS], (double)y[i * PARTS + PARTS - 1]);
        const struct big_number norm = big_number_of(sum / x_norm, -e->probes.exponent[j]);
        if (is_greater(norm, e->norm)) {
            e->norm = norm;
            *improved = true;
        }
    }
    return result;
}

static uint64_t hash_of_signs(const real *s, int64_t order)
{
    uint64_t hash = 0;
    for (int64_t i = 0; i < order; i++) {
        hash ^= (uint64_t)(s[i] == s[0]) << i % 64;
        if (i % 64 == 63)
            hash = mix(hash + 1);
    }
    return mix(hash + 1);
}

static bool contains(const uint64_t *hashes, int64_t count, uint64_t hash)
{
    for (int64_t j = 0; j < count; j++)
        if (hashes[j] == hash)
            return true;
    return false;
}

/* A real sign vector parallel to an earlier one would teach nothing, and is drawn afresh. */
static void replace_repeats(struct estimator *e)
{
    memcpy(e->old_signs, e->signs, (size_t)e->probes.count * sizeof *e->signs);
    for (int64_t j = 0; j < e->probes.count; j++) {
        for (int redraw = 0;; redraw++) {
            e->signs[j] = hash_of_signs(probe(e, j), e->probes.order);
            if (redraw == MAX_REDRAWS || !(contains(e->signs, j, e->signs[j]) ||
                                           contains(e->old_signs, e->probes.count, e->signs[j])))
                break;
            draw_signs(e, probe(e, j));
        }
    }
}

/* Z = M^H sign(Y). Each |z| in row i is a lower bound on the norm of column i of M. */
static int find_gradients(struct estimator *e)
{
    for (real *y = e->probes.x; y < probe(e, e->probes.count); y += PARTS) {
        const double size = modulus((double)y[0], (double)y[PARTS - 1]);
        if (PARTS == 1 || size < 0x1p-500) { /* the squares underflowed: any sign will do */
            set_entry(y, REAL_MATH(copysign)(1, y[0] + 0));
        } else {
            y[0] = (real)((double)y[0] / size);
            y[PARTS - 1] = (real)((double)y[PARTS - 1] / size);
        }
    }
    if (PARTS == 1)
        replace_repeats(e);
    return TYPED(apply_inverse)(&e->probes, e->m->adjoint, e->m->factors);
}

/* Each probe climbs to its own steepest untried column, so that they do not crowd onto one hill.
 * Returns whether any of them is promising. */
static bool choose_columns(struct estimator *e)
{
    bool promising = false;
    for (int64_t j = 0; j < e->probes.count; j++) {
        const real *z = probe(e, j);
        double steepest = -1;
        for (int64_t i = 0; i < e->probes.order; i++) {
            const double slope = modulus((double)z[i * PARTS], (double)z[i * PARTS + PARTS - 1]);
            if (slope > steepest && !e->tried[i]) {
                steepest = slope;
                e->index[j] = i;
            }
        }
        e->tried[e->index[j]] = true;
        promising |=
            is_greater(big_number_of(steepest / PROMISING_SHARE, -e->probes.exponent[j]), e->norm);
    }
    return promising;
}

static int iterate(struct estimator *e)
{
    const int64_t order = e->probes.order;
    for (int64_t i = 0; i < order; i++)
        set_entry(e->probes.x + i * PARTS, 1);
    for (int64_t j = 0; j < e->probes.count; j++) {
        e->signs[j] = 0;
        if (j > 0)
            draw_signs(e, probe(e, j));
    }
    bool improved;
    int result = measure(e, (double)order, &improved);
    int stalls = 0;
    for (int i = 0; i < MAX_ITERATIONS && stalls < MAX_STALLS && result == BLATRS_OK; i++) {
        result = find_gradients(e);
        if (result != BLATRS_OK || (!choose_columns(e) && i > 0))
            break;
        load_unit_vectors(e);
        result = measure(e, 1, &improved);
        stalls = improved ? 0 : stalls + 1;
    }
    return result;
}

static int measure_every_column(struct estimator *e)
{
    for (int64_t j = 0; j < e->probes.count; j++)
        e->index[j] = j;
    load_unit_vectors(e);
    bool improved;
    return measure(e, 1, &improved);
}

int TYPED(estimate_norm)(const struct inverse *m, const blatrs_options *options,
                         struct big_number *norm)
{
    const int64_t order = m->forward[0].order;
    const int64_t columns =
        options && options->estimator_columns ? options->estimator_columns : DEFAULT_COLUMNS;
    const bool exact = order <= EXACT_BLOCKS * columns;
    const int64_t width = exact ? order : columns;

    /* In one allocation, with the 8-byte types first. */
    const int64_t words = 5 * width;
    int64_t *memory =
        blatrs_allocate((size_t)words * sizeof(int64_t) +
                        (size_t)order * ((size_t)width * sizeof(scalar) + sizeof(bool)));
    if (!memory)
        return BLATRS_NO_MEMORY;
    struct estimator e = {.m = m,
                          .probes = {(real *)(memory + words), order, width, memory, memory + width,
                                     options ? options->threads : 0},
                          .norm = big_number_of(0, 0),
                          .index = memory + 2 * width,
                          .signs = (uint64_t *)(memory + 3 * width),
                          .old_signs = (uint64_t *)(memory + 4 * width)};
    e.tried = memset(probe(&e, width), 0, (size_t)order * sizeof(bool));

    const int result = exact ? measure_every_column(&e) : iterate(&e);
    *norm = e.norm;
    free(memory);
    return result;
}
