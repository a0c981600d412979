/* Whole columns of B through the wide tier: abandoned ones, spoilt ones, and null vectors. */
#include "solve/finish.h"
#include "solve/in_double.h"
#include "solve/job.h"

/* A pair is known by its first column. */
static void spoil(const struct problem *p, int64_t column)
{
    for (int half = 0; half <= p->shifts.paired; half++) {
        fill_rows(block_from(p->b, 0, column + half), 0, order_of(p), NAN_ENTRY);
        report_exponent(p, column + half, 0);
    }
}

static bool is_sound(const struct problem *p, int64_t column)
{
    return is_finite_column(block_from(p->b, 0, column), order_of(p)) &&
           (!p->shifts.paired || is_finite_column(block_from(p->b, 0, column ^ 1), order_of(p))) &&
           has_finite_shift(p->shifts, column);
}

static struct wide_column widen_column(const struct problem *p, int64_t column, double *exponents)
{
    const struct block x = block_from(p->b, 0, column);
    interchange_rows(p->interchanges, false, x, order_of(p), 1);
    const struct wide_column wide =
        wide_column_of(x, order_of(p), exponent_of_b(p, column), exponents, column);
    if (p->alpha && !exponents)
        TYPED(multiply_by_alpha)(p->alpha, x, order_of(p), 1);
    for (int64_t i = 0; p->alpha && exponents && i < order_of(p); i++)
        set_wide_row(&wide, i, wide_product(wide_entry(p->alpha, NULL, false), wide_row(&wide, i)));
    return wide;
}

/* The second factor runs the other way. */
static void turn(struct wide_column *column, int64_t rows)
{
    column->x = rows_reversed(column->x, rows);
    for (int64_t i = 0; i < rows / 2 * PARTS; i++) {
        double *other = &column->exponents[(rows - 1 - i / PARTS) * PARTS + i % PARTS];
        const double kept = column->exponents[i];
        column->exponents[i] = *other;
        *other = kept;
    }
}

static void narrow_solution(const struct problem *p, const struct wide_column *column)
{
    const int64_t exponent = final_exponent(p->goal, column->seen.largest_x);
    TYPED(narrow_column)(column, order_of(p), exponent);
    interchange_rows(p->interchanges, true, block_from(p->b, 0, column->index), order_of(p), 1);
    report_exponent(p, column->index, exponent);
}

/* Solves with the factors from `first` on, and reports the exponents. With no surveys it takes one
 * column, by the rules of IEEE arithmetic, and the input need not be finite. */
static void finish(const struct problem *p, const struct survey *surveys, int first,
                   struct wide_column *columns, int64_t count)
{
    const int64_t order = order_of(p);
    const bool in_place = count > 0 && !columns->exponents;
    const bool shifted = p->shifts.value && count > 0;
    struct pivot_rule rule = {!surveys, shifted, p->shifts};
    if (shifted)
        rule.shift = wide_shift(p->shifts, columns->index);
    count_finished(WIDE, count);
    if (in_place) {
        const int64_t exponent = TYPED(solve_in_place)(p, first, columns->index, &rule);
        interchange_rows(p->interchanges, true, block_from(p->b, 0, columns->index), order, 1);
        for (int64_t c = 0; c < count; c++)
            report_exponent(p, columns[c].index, exponent);
        return;
    }
    for (int factor = 0; factor < p->factors; factor++) {
        const struct factor *f = &p->factor[factor];
        for (int64_t c = 0; c < count && factor > 0; c++)
            turn(&columns[c], order);
        const struct wide_system system = {&f->t, surveys ? surveys[factor].range.largest : 0,
                                           p->shifts, p->envelope[factor]};
        if (!surveys)
            solve_by_terms(f, &rule, TYPED(scalar_column_of)(columns), (struct rows){0, order});
        else if (factor >= first && methods_of(f)->solve_widely)
            methods_of(f)->solve_widely(f, &system, columns, count);
        else if (factor >= first)
            TYPED(wide_solve)(&system, columns, count);
    }
    for (int64_t c = 0; c < count; c++)
        narrow_solution(p, &columns[c]);
}

/* With the last zero pivot at z, T = [T11 0 0; . 0 0; . t T33] and T33 is regular. The null vector
 * is (0, 2^e, y), where T33 y = -2^e t. Any later factor is regular, and is solved as usual. */
static void make_null_vector(const struct problem *p, const struct survey *surveys, int factor,
                             int64_t z, int64_t column, double *exponents)
{
    const int64_t order = order_of(p), row = factor == 0 ? z : order - 1 - z;
    const int group = 1 + p->shifts.paired;
    struct wide_column x[2];
    for (int half = 0; half < group; half++) {
        x[half] = wide_column_of(block_from(p->b, 0, column + half), order, 0,
                                 exponents ? exponents + half * order : NULL, column + half);
        for (int64_t i = 0; i < order; i++)
            set_entry(entry(x[half].x, i, 0), i == row && half == 0 ? 1 : 0);
    }
    finish(p, surveys, factor, x, group);
    for (int half = 0; half < group; half++)
        report_exponent(p, column + half, BLATRS_EXPONENT_SINGULAR);
}

int TYPED(solve_listed)(const struct problem *p, const struct survey *surveys,
                        struct promoted *promoted, const int64_t *list, int64_t count,
                        double *exponents)
{
    const int64_t order = order_of(p);
    struct wide_column columns[WIDE_GROUP];
    int64_t regular = 0;
    int result = BLATRS_OK;
    const int group = 1 + p->shifts.paired;
    for (const int64_t *column = list; column < list + count; column += group) {
        const bool sound = is_sound(p, *column);
        const int64_t z = sound ? TYPED(pivot_at_shift)(&p->factor[0].t, p->shifts, *column) : -1;
        double *own = exponents ? exponents + regular * order * PARTS : NULL;
        if (!sound) {
            spoil(p, *column);
            result = BLATRS_NONFINITE;
        } else if (z >= 0) {
            make_null_vector(p, surveys, 0, z, *column, own);
            result = (int)larger(result, BLATRS_SINGULAR);
        }
        for (int half = 0; half < group && sound && z < 0; half++)
            columns[regular++] = widen_column(p, *column + half, own ? own + half * order : NULL);
    }
#if SINGLE
    if (promoted && regular > 0 && TYPED(solve_in_double)(p, promoted, columns, regular)) {
        while (regular > 0)
            narrow_solution(p, &columns[--regular]);
    }
#endif
    (void)promoted;
    finish(p, surveys, 0, columns, regular);
    return result;
}

static int give_null_vectors(const struct problem *p, const struct survey *surveys, int factor,
                             double *exponents)
{
    int result = BLATRS_SINGULAR;
    int64_t model = -1;
    for (int64_t column = 0; column < p->columns; column++) {
        if (!is_sound(p, column)) {
            spoil(p, column);
            result = BLATRS_NONFINITE;
            continue;
        }
        if (model < 0) {
            make_null_vector(p, surveys, factor, surveys[factor].last_zero_pivot, column,
                             exponents);
            model = column;
        }
        copy_column(block_from(p->b, 0, column), block_from(p->b, 0, model), order_of(p));
        report_exponent(p, column, BLATRS_EXPONENT_SINGULAR);
    }
    return result;
}

int TYPED(solve_by_columns)(const struct problem *p, int64_t first, int64_t end, double *exponents)
{
    struct survey surveys[MOST_FACTORS] = {{.last_zero_pivot = -1}};
    int last_singular = -1;
    bool finite = true;
    for (int factor = 0; factor < p->factors; factor++) {
        surveys[factor] = p->surveys ? survey_factor_once(&p->surveys[factor], &p->factor[factor])
                                     : survey_factor(&p->factor[factor]);
        finite &= surveys[factor].range.finite;
        if (!is_regular(surveys[factor], p->shifts.value != NULL))
            last_singular = factor;
    }
    if (p->goal != VALUES && finite && last_singular >= 0)
        return give_null_vectors(p, surveys, last_singular, exponents);

    const int64_t group = 1 + p->shifts.paired;
    int result = BLATRS_OK;
    for (int64_t c = first; c < end; c += group) {
        if (p->goal == VALUES && (last_singular >= 0 || !is_sound(p, c))) {
            struct wide_column x = widen_column(p, c, exponents);
            finish(p, NULL, 0, &x, 1);
        } else if (!finite) {
            spoil(p, c);
            result = BLATRS_NONFINITE;
        } else {
            result =
                (int)larger(result, TYPED(solve_listed)(p, surveys, NULL, (int64_t[]){c, c + 1},
                                                        group, exponents));
        }
    }
    return result;
}
