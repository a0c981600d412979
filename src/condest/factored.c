#include "condest/factored.h"

#include "host/memory.h"
#include "sweep/panel.h"

#include <stdlib.h>

/* P A = L U, and the permutation changes neither norm of the inverse. */
struct factored TYPED(factored_lu)(blatrs_layout layout, blatrs_norm norm, int64_t n,
                                   const scalar *lu, int64_t lda)
{
    return (struct factored){{views_of_lu(layout, BLATRS_NO_TRANS, n, lu, lda),
                              views_of_lu(layout, BLATRS_CONJ_TRANS, n, lu, lda)},
                             2,
                             .infinity_norm = norm == BLATRS_NORM_INF};
}

struct factored TYPED(factored_cholesky)(const struct stored_triangle *factor)
{
    return (struct factored){{views_of_cholesky(factor), views_of_cholesky(factor)}, 2};
}

struct factored TYPED(factored_triangle)(blatrs_norm norm, const struct stored_triangle *a)
{
    return (struct factored){{{{lower_view(a, false, false)}}, {{lower_view(a, true, true)}}},
                             1,
                             .infinity_norm = norm == BLATRS_NORM_INF};
}

struct factored TYPED(factored_band_lu)(blatrs_norm norm, int64_t n, int64_t kl, int64_t ku,
                                        const scalar *ab, int64_t ldab, struct integers pivots)
{
    const struct stored_triangle u =
        stored_band(BLATRS_UPPER, BLATRS_NON_UNIT, n, kl + ku, ab, ldab);
    const struct stored_triangle l = stored_band(BLATRS_LOWER, BLATRS_UNIT, n, kl, u.a, ldab);
    struct factored a = TYPED(factored_triangle)(norm, &u);
    if (kl > 0)
        a.lower = (struct band_lower){lower_view(&l, false, false), kl, pivots};
    return a;
}

struct inverse {
    const struct factored *a;
    const struct effort *effort;
    _Atomic int64_t *envelopes; /* for each triangle of each solve, or null */
    int64_t *gained;            /* a word for each probe */
    struct shared_survey surveys[2][MOST_FACTORS];
    int64_t gained_by_one;
    real largest_multiplier;
    bool known_regular;
};

/* The sweep holds two triangles in one panel, unless they are bands and it has only a window. */
static int solve_with_triangles(struct inverse *m, bool adjoint, const struct probes *probes)
{
    const struct triangle *t = m->a->solves[adjoint].t;
    const int at_once = t->band == DENSE ? m->a->factors : 1;
    const int64_t words = envelope_words(t->order);
    for (int first = 0; first < m->a->factors; first += at_once) {
        struct problem p;
        pose_problem(&p, t[first], (scalar *)probes->x, probes->order, true, probes->count);
        p.t[1] = t[1];
        p.factors = at_once;
        p.goal = DIRECTION;
        p.exponent = m->gained;
        p.surveys = &m->surveys[adjoint][first];
        p.known_regular = m->known_regular;
        for (int factor = 0; factor < at_once && m->envelopes; factor++)
            p.envelope[factor] = m->envelopes + (adjoint * MOST_FACTORS + factor) * words;
        const int result = m->effort->solve(&p, m->effort->caller);
        if (result != BLATRS_OK)
            return result;
        for (int64_t j = 0; j < probes->count; j++)
            probes->exponent[j] += m->gained[j];
    }
    m->known_regular = true;
    return BLATRS_OK;
}

/* The infinity norm of inv(A) is the 1-norm of inv(A)^H. */
static int apply_inverse(void *context, bool adjoint, const struct probes *probes)
{
    struct inverse *m = context;
    const struct band_lower *lower = &m->a->lower;
    adjoint ^= m->a->infinity_norm;
    for (int64_t j = 0; j < probes->count; j++)
        probes->exponent[j] = 0;
    if (lower->pivots.at && !adjoint)
        TYPED(solve_band_lower)(lower, m->largest_multiplier, false, probes);
    const int result = solve_with_triangles(m, adjoint, probes);
    if (lower->pivots.at && adjoint && result == BLATRS_OK)
        TYPED(solve_band_lower)(lower, m->largest_multiplier, true, probes);
    return result;
}

static int estimate_inverse_norm(struct inverse *m, struct big_number *norm)
{
    const struct triangle *t = m->a->solves[0].t;
    const struct linear_map map = {t->order, apply_inverse, m};
    const struct search search = m->effort->search;
    const size_t records = TYPED(record_bytes)(t->order, search);
    const size_t envelopes =
        t->band == DENSE ? (size_t)(envelope_words(t->order) * 2 * MOST_FACTORS) * sizeof(int64_t)
                         : 0;
    const size_t lead = (size_t)round_up((int64_t)(2 * records + envelopes), CACHE_LINE);
    const bool has_enough = m->effort->spare_column && probe_count(t->order, search) == 1;
    char *memory =
        has_enough ? NULL : blatrs_allocate(lead + TYPED(probe_block_bytes)(t->order, search));
    if (!memory) {
        int64_t words[CACHE_LINE];
        m->gained = &m->gained_by_one;
        return m->effort->spare_column ? TYPED(estimate_norm)(&map, (struct search){1, 1}, words,
                                                              m->effort->spare_column, norm)
                                       : BLATRS_NO_MEMORY;
    }
    m->gained = (int64_t *)(memory + records);
    m->envelopes = envelopes ? memset(memory + 2 * records, 0, envelopes) : NULL;
    const int result =
        TYPED(estimate_norm)(&map, search, (int64_t *)memory, (real *)(memory + lead), norm);
    free(memory);
    return result;
}

static bool has_finite_triangles(const struct factored *a)
{
    for (int factor = 0; factor < a->factors; factor++)
        if (!survey_triangle(&a->solves[0].t[factor]).range.finite)
            return false;
    return true;
}

int TYPED(reciprocal_condition)(const struct factored *a, const real *anorm, real *rcond,
                                const struct effort *effort)
{
    const struct range multipliers = a->lower.pivots.at
                                         ? chosen_kernels()->range(&a->lower.multipliers)
                                         : (struct range){.finite = true};
    if ((anorm && !(*anorm <= REAL_MAX)) || !multipliers.finite) {
        *rcond = (real)NAN;
        return BLATRS_NONFINITE;
    }
    if (a->solves[0].t[0].order == 0) {
        *rcond = 1;
        return BLATRS_OK;
    }
    struct inverse m = {a, effort, .largest_multiplier = multipliers.largest};
    struct big_number inverse_norm = big_number_of(1, 0);
    int result = anorm && *anorm == 0 ? BLATRS_SINGULAR : estimate_inverse_norm(&m, &inverse_norm);
    if (result == BLATRS_SINGULAR && !has_finite_triangles(a))
        result = BLATRS_NONFINITE;
    if (result == BLATRS_OK)
        *rcond = reciprocal_of_product(anorm ? big_number_of((double)*anorm, 0)
                                             : TYPED(triangle_norm)(a->solves[a->infinity_norm].t),
                                       inverse_norm);
    else if (result != BLATRS_NO_MEMORY)
        *rcond = result == BLATRS_SINGULAR ? 0 : (real)NAN;
    return result;
}

bool TYPED(is_negative)(const real *x)
{
    return *x < 0;
}
