#include "drivers/condest/factored.h"

#include "factors/kinds.h"

#include <stdlib.h>

enum { STACK_BYTES = 4096 };

struct inverse {
    const struct factored *a;
    const struct effort *effort;
    _Atomic int64_t *envelopes; /* for each triangle of each solve, or null */
    struct shared_survey surveys[2][MOST_FACTORS];
    bool known_regular;
};

/* The infinity norm of inv(A) is the 1-norm of inv(A)^H. */
static int apply_inverse(void *context, bool adjoint, const struct probes *probes)
{
    struct inverse *m = context;
    adjoint ^= m->a->infinity_norm;
    struct problem p;
    pose_problem(&p, m->a->solves[adjoint], (scalar *)probes->x, probes->order, true,
                 probes->count);
    p.goal = DIRECTION;
    p.exponent = probes->exponent;
    p.surveys = m->surveys[adjoint];
    p.known_regular = m->known_regular;
    for (int factor = 0; factor < p.factors && m->envelopes; factor++)
        p.envelope[factor] =
            m->envelopes + (adjoint * MOST_FACTORS + factor) * envelope_words(probes->order);
    m->known_regular = true;
    return m->effort->solve(&p, m->effort->caller);
}

static int estimate_inverse_norm(struct inverse *m, struct wide_real *norm)
{
    const struct triangle *t = first_triangle(m->a);
    const struct linear_map map = {t->order, apply_inverse, m};
    const struct search search = m->effort->search;
    const size_t records = TYPED(record_bytes)(t->order, search);
    const size_t envelopes =
        t->band == DENSE ? (size_t)(envelope_words(t->order) * 2 * MOST_FACTORS) * sizeof(int64_t)
                         : 0;
    const size_t lead = (size_t)round_up((int64_t)(records + envelopes), CACHE_LINE);
    const size_t bytes = lead + TYPED(probe_block_bytes)(t->order, search);
    const bool has_room = m->effort->spare_column && probe_count(t->order, search) == 1;
    _Alignas(CACHE_LINE) int64_t stack[STACK_BYTES / sizeof(int64_t)];
    const bool on_stack = m->effort->spare_column && (has_room ? lead : bytes) <= sizeof stack;
    char *memory = on_stack ? (char *)stack : has_room ? NULL : blatrs_allocate(bytes);
    if (!memory)
        return m->effort->spare_column
                   ? TYPED(estimate_norm)(&map, (struct search){1, 0, false, search.last_vector},
                                          stack, m->effort->spare_column, norm)
                   : BLATRS_NO_MEMORY;
    m->envelopes = envelopes ? memset(memory + records, 0, envelopes) : NULL;
    const int result =
        TYPED(estimate_norm)(&map, search, (int64_t *)memory,
                             has_room ? m->effort->spare_column : (real *)(memory + lead), norm);
    if (!on_stack)
        free(memory);
    return result;
}

static bool has_finite_triangles(const struct factored *a)
{
    for (int factor = 0; factor < a->solves[0].count; factor++)
        if (!survey_factor(&a->solves[0].factor[factor]).range.finite)
            return false;
    return true;
}

int TYPED(reciprocal_condition)(const struct factored *a, const real *anorm, real *rcond,
                                const struct effort *effort)
{
    if (anorm && !(*anorm <= REAL_MAX)) {
        *rcond = (real)NAN;
        return BLATRS_NONFINITE;
    }
    if (first_triangle(a)->order == 0) {
        *rcond = 1;
        return BLATRS_OK;
    }
    struct inverse m = {a, effort};
    struct wide_real inverse_norm = wide_real_of(1, 0);
    int result = anorm && *anorm == 0 ? BLATRS_SINGULAR : estimate_inverse_norm(&m, &inverse_norm);
    if (result == BLATRS_SINGULAR && !has_finite_triangles(a))
        result = BLATRS_NONFINITE;
    if (result == BLATRS_OK)
        *rcond = reciprocal_of_product(
            anorm ? wide_real_of((double)*anorm, 0)
                  : TYPED(triangle_norm)(&a->solves[a->infinity_norm].factor[0].t, effort->caller),
            inverse_norm);
    else if (result != BLATRS_NO_MEMORY)
        *rcond = result == BLATRS_SINGULAR ? 0 : (real)NAN;
    return result;
}

bool TYPED(is_negative)(const real *x)
{
    return *x < 0;
}
