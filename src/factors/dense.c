/* A dense triangle, which each tier takes as it is. */
#include "factors/kinds.h"

struct survey TYPED(survey_as_triangle)(const struct factor *f)
{
    return TYPED(survey_triangle)(&f->t);
}

/* A complex pivot at an end of the range makes NaN even of the zeros that some strips skip. So no
 * column may pass with one. */
static bool prepare_dense_strips(const struct factor *factors, struct plain_system *s, bool packs,
                                 struct arena *arena)
{
    for (int factor = 0; factor < s->factors && packs; factor++)
        if (has_contiguous_columns(factors[factor].t.entries))
            s->factor[factor].packed = take(arena, packed_reals(factors->t.order), sizeof(real));
    for (struct plain_factor *f = s->factor; f < s->factor + s->factors && arena->memory; f++) {
        const struct triangle *t = f->t;
        const struct pivot_sizes pivots = measure_pivots(t);
        if (pivots.least < (PARTS == 2 ? LEAST_PIVOT : REAL_MIN) || pivots.largest > REAL_MAX / 2)
            return false;
        set_strip_limits(f, s->flushes, pivots, s->goal);
        for (int64_t i = 0; i < t->order && !t->unit && PARTS == 2; i++)
            f->pivots[i] = complex_pivot(const_entry(t->entries, i, i), t->conjugate);
    }
    return true;
}

int64_t TYPED(no_room)(const struct factor *f, const struct method *method, int64_t width)
{
    (void)f, (void)method, (void)width;
    return 0;
}

static struct sweep_report sweep_dense_factor(const struct factor *f, struct panel *panel,
                                              struct sweep_request request)
{
    (void)f;
    return TYPED(sweep_dense)(panel, request.must_read_all_of_t);
}

void TYPED(triangle_widely)(const struct factor *f, const struct wide_system *system,
                            struct wide_column *columns, int64_t count)
{
    (void)f;
    TYPED(wide_solve)(system, columns, count);
}

void TYPED(triangle_by_terms)(const struct factor *f, const struct pivot_rule *rule,
                              struct scalar_column x, struct rows rows)
{
    TYPED(substitute_by_terms)(&f->t, rule, x, rows);
}

void TYPED(widely_by_terms)(const struct factor *f, const struct wide_system *system,
                            struct wide_column *columns, int64_t count)
{
    const struct rows all = {0, system->t->order};
    for (struct wide_column *x = columns; x < columns + count; x++) {
        methods_of(f)->solve_by_terms(f, &(struct pivot_rule){false}, TYPED(scalar_column_of)(x),
                                      all);
        TYPED(note_largest_row)(x, all.end);
    }
}

const struct factor_methods TYPED(dense_methods) = {
    TYPED(survey_as_triangle), prepare_dense_strips,   TYPED(no_room),
    sweep_dense_factor,        TYPED(triangle_widely), TYPED(triangle_by_terms)};
