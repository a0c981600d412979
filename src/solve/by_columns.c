/* Whole columns of B through the wide solver: those that the sweep gave up, spoilt ones, and null
 * vectors. */
#include "kernels/kernels.h"
#include "solve/wide.h"

static void spoil(const struct problem *p, int64_t column)
{
    for (int64_t i = 0; i < p->t.order; i++)
        for (int part = 0; part < PARTS; part++)
            entry(p->b, i, column)[part] = (real)NAN;
    report_exponent(p, column, 0);
}

int TYPED(solve_listed)(const struct problem *p, real largest, const int64_t *list, int64_t count,
                        double *exponents)
{
    struct wide_column columns[WIDE_GROUP];
    int64_t index[WIDE_GROUP], sound = 0;
    for (int64_t i = 0; i < count; i++) {
        const struct block x = block_from(p->b, 0, list[i]);
        if (is_finite_column(x, p->t.order)) {
            index[sound] = list[i];
            columns[sound++] = (struct wide_column){.x = x, .exponent = 0};
        } else {
            spoil(p, list[i]);
        }
    }
    TYPED(wide_solve)(&p->t, largest, columns, sound, exponents);
    for (int64_t i = 0; i < sound; i++)
        report_exponent(p, index[i], columns[i].exponent);
    return sound == count ? BLATRS_OK : BLATRS_NONFINITE;
}

/* With the last zero pivot at z, T = [T11 0 0; . 0 0; . t T33] and T33 is regular. The null vector
 * is (0, 2^e, y), where T33 y = -2^e t. Should 2^e underflow, y is near Omega. */
static void make_null_vector(const struct triangle *t, struct survey survey, struct block x,
                             double *exponents)
{
    const int64_t z = survey.last_zero_pivot;
    for (int64_t i = 0; i < t->order; i++) {
        for (int part = 0; part < PARTS; part++) {
            const real below = i > z ? const_entry(t->entries, i, z)[part] : 0;
            entry(x, i, 0)[part] = part == 1 && t->conjugate ? below : 0 - below;
        }
    }
    struct wide_column y = {.exponent = 0};
    if (z + 1 < t->order) {
        const struct triangle t33 = diagonal_block(t, z + 1, t->order - z - 1);
        y.x = block_from(x, z + 1, 0);
        TYPED(wide_solve)(&t33, survey.largest, &y, 1, exponents);
    }
    set_entry(entry(x, z, 0), power_of_two(y.exponent));
}

static int give_null_vectors(const struct problem *p, struct survey survey, double *exponents)
{
    int result = BLATRS_SINGULAR;
    int64_t model = -1;
    for (int64_t column = 0; column < p->columns; column++) {
        const struct block x = block_from(p->b, 0, column);
        if (!is_finite_column(x, p->t.order)) {
            spoil(p, column);
            result = BLATRS_NONFINITE;
            continue;
        }
        if (model < 0) {
            make_null_vector(&p->t, survey, x, exponents);
            model = column;
        }
        for (int64_t i = 0; i < p->t.order; i++)
            copy_entry(entry(x, i, 0), entry(p->b, i, model));
        report_exponent(p, column, BLATRS_EXPONENT_SINGULAR);
    }
    return result;
}

int TYPED(solve_by_columns)(const struct problem *p, double *exponents)
{
    const struct survey survey = survey_triangle(&p->t);
    if (!survey.finite) {
        for (int64_t column = 0; column < p->columns; column++)
            spoil(p, column);
        return BLATRS_NONFINITE;
    }
    if (survey.last_zero_pivot >= 0)
        return give_null_vectors(p, survey, exponents);

    int result = BLATRS_OK;
    for (int64_t column = 0; column < p->columns; column++)
        if (TYPED(solve_listed)(p, survey.largest, &column, 1, exponents) != BLATRS_OK)
            result = BLATRS_NONFINITE;
    return result;
}
