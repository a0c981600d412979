/* What a kind of factor does in each tier. It builds that from the tier's own parts, which take any
 * triangle and know no kinds. */
#ifndef BLATRS_KINDS_H
#define BLATRS_KINDS_H

#include "factors/factor.h"
#include "tiers/plain/plain.h"
#include "tiers/sweep/panel.h"
#include "tiers/wide/by_terms.h"

/* The way of a long band between B and a panel that holds only a few of its rows. */
struct window {
    /* Loads the rows from the panel's `entered` up to `end`. It may drop those before `solved`. */
    void (*load)(void *context, int64_t solved, int64_t end);
    void (*store)(void *context, int64_t tile); /* null on a pass that only finds the exponents */
    void *context;
};

struct sweep_request {
    bool must_read_all_of_t;
    const struct window *window; /* null unless the route has chosen one */
};

/* A null method stands for what the tier does with a dense triangle. */
struct factor_methods {
    struct survey (*survey)(const struct factor *f, struct range off_diagonal);

    /* Readies the plain tier's strips for all the factors of a problem, with any room that it takes
     * from the arena. Returns whether any column can pass. It is needed if the route has STRIPS. */
    bool (*prepare_strips)(const struct factor *factors, struct plain_system *s, bool packs,
                           struct arena *arena);

    /* The room that the sweep needs in a panel of that width. */
    int64_t (*reals_of_room)(const struct factor *f, const struct method *method, int64_t width);
    struct sweep_report (*sweep)(const struct factor *f, struct panel *panel,
                                 struct sweep_request request);

    /* As wide_solve, and as substitute_by_terms. INDEFINITE takes only all of its rows at once. */
    void (*solve_widely)(const struct factor *f, const struct wide_system *system,
                         struct wide_column *columns, int64_t count);
    void (*solve_by_terms)(const struct factor *f, const struct pivot_rule *rule,
                           struct scalar_column x, struct rows rows);
};

extern const struct factor_methods TYPED(dense_methods), TYPED(band_methods),
    TYPED(band_lower_methods), TYPED(indefinite_methods), TYPED(tridiagonal_methods);

INLINE const struct factor_methods *methods_of(const struct factor *f)
{
    static const struct factor_methods *const all[] = {[DENSE_TRIANGLE] = &TYPED(dense_methods),
                                                       [BAND_TRIANGLE] = &TYPED(band_methods),
                                                       [BAND_LOWER] = &TYPED(band_lower_methods),
                                                       [INDEFINITE] = &TYPED(indefinite_methods),
                                                       [TRIDIAGONAL] = &TYPED(tridiagonal_methods)};
    return all[f->kind];
}

INLINE struct survey survey_with_range(const struct factor *f, struct range off_diagonal)
{
    return methods_of(f)->survey ? methods_of(f)->survey(f, off_diagonal)
                                 : TYPED(survey_pivots)(&f->t, off_diagonal);
}

INLINE struct survey survey_factor(const struct factor *f)
{
    return survey_with_range(f, chosen_kernels()->range(&f->t));
}

INLINE struct survey survey_factor_once(struct shared_survey *shared, const struct factor *f)
{
    return shared->ready ? shared->survey : keep_survey(shared, survey_factor(f));
}

INLINE struct sweep_report sweep_factor(const struct factor *f, struct panel *panel,
                                        struct sweep_request request)
{
    return methods_of(f)->sweep ? methods_of(f)->sweep(f, panel, request)
                                : TYPED(sweep_dense)(panel, request.must_read_all_of_t);
}

INLINE void solve_by_terms(const struct factor *f, const struct pivot_rule *rule,
                           struct scalar_column x, struct rows rows)
{
    if (methods_of(f)->solve_by_terms)
        methods_of(f)->solve_by_terms(f, rule, x, rows);
    else
        TYPED(substitute_by_terms)(&f->t, rule, x, rows);
}

/* A solve_widely for a factor that has no faster way. */
static inline void widely_by_terms(const struct factor *f, const struct wide_system *system,
                                   struct wide_column *columns, int64_t count)
{
    const struct rows all = {0, system->t->order};
    for (struct wide_column *x = columns; x < columns + count; x++) {
        solve_by_terms(f, &(struct pivot_rule){false}, TYPED(scalar_column_of)(x), all);
        TYPED(note_largest_row)(x, all.end);
    }
}

/* band_plain.c: the plain tier for factors of either kind of band, in the workspace of a panel. It
 * sets `solved` for each column of B. */
void TYPED(solve_bands)(const struct factor *f, int factors, struct shared_survey *surveys,
                        enum goal goal, const struct panel *panel, struct block b, int64_t columns,
                        int64_t *solved);

#endif
