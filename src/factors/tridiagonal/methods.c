/* Tridiagonal factors outside the plain tier. Rows count in the order of solving. */
#include "factors/kinds.h"
#include "factors/tridiagonal/tridiagonal.h"

/* The place in its diagonal of the entry that joins row i with the one `distance` before it. */
INLINE int64_t place_of(const struct factor *f, int64_t i, int64_t distance)
{
    return f->t.entries.row_step < 0 ? f->t.order - 1 - i : i - distance;
}

INLINE const real *term_of(const struct factor *f, int64_t i, int64_t distance)
{
    const real *diagonal = distance == 1 ? f->diagonals->near : f->diagonals->far;
    return diagonal + place_of(f, i, distance) * PARTS;
}

INLINE int64_t terms_in_row(const struct factor *f, int64_t i)
{
    return smaller(i, f->diagonals->form == SUBSTITUTION ? 2 : 1);
}

static void read_pivot(real *pivot, const struct factor *f, int64_t i)
{
    const real *d = f->diagonals->pivots;
    if (f->diagonals->form == SUBSTITUTION)
        copy_entry(pivot, d + place_of(f, i, 0) * PARTS);
    else
        set_entry(pivot, f->diagonals->form == ELIMINATION ? 1 : d[place_of(f, i, 0)]);
}

static struct survey survey_diagonals(const struct factor *f, struct range off_diagonal)
{
    struct survey survey = {off_diagonal, {REAL_MAX, 0, true}, -1, 0};
    for (int64_t i = 0; i < f->t.order; i++) {
        real pivot[PARTS];
        read_pivot(pivot, f, i);
        include_entry(&survey.pivots, pivot);
        survey.last_zero_pivot = is_zero(pivot) ? i : survey.last_zero_pivot;
        for (int64_t distance = terms_in_row(f, i); distance > 0; distance--)
            include_entry(&survey.range, term_of(f, i, distance));
    }
    survey.range.finite &= survey.pivots.finite;
    return survey;
}

/* A triangle that has this entry everywhere, for the scalar loop to read. */
INLINE struct triangle repeated_entry(const struct factor *f, const real *at)
{
    return (struct triangle){{at, 0, 0}, f->t.order, 0, false, f->t.conjugate, false};
}

static void divide_by_terms(const struct factor *f, const struct pivot_rule *rule,
                            struct scalar_column x, int64_t i)
{
    real pivot[PARTS];
    read_pivot(pivot, f, i);
    const struct triangle t = repeated_entry(f, pivot);
    TYPED(substitute_by_terms)(&t, rule, x, (struct rows){i, i + 1});
}

static void diagonals_by_terms(const struct factor *f, const struct pivot_rule *rule,
                               struct scalar_column x, struct rows rows)
{
    const enum recurrence_form form = f->diagonals->form;
    for (int64_t i = rows.first; i < rows.end; i++) {
        const bool interchanges = i > 0 && interchanges_next(f->pivots, place_of(f, i, 1));
        if (interchanges && interchanges_first(&f->t))
            x.interchange(x.column, i - 1, i);
        if (form == DIVISION_FIRST)
            divide_by_terms(f, rule, x, i);
        for (int64_t distance = terms_in_row(f, i); distance > 0; distance--) {
            const struct triangle t = repeated_entry(f, term_of(f, i, distance));
            subtract_terms_in_place(rule, x, &t, i, i - distance, i - distance + 1);
        }
        if (form == SUBSTITUTION)
            divide_by_terms(f, rule, x, i);
        if (interchanges && !interchanges_first(&f->t))
            x.interchange(x.column, i - 1, i);
    }
}

const struct factor_methods TYPED(tridiagonal_methods) = {.survey = survey_diagonals,
                                                          .solve_widely = widely_by_terms,
                                                          .solve_by_terms = diagonals_by_terms};
