/* The way of each column through a problem with flaws. */
#include "drivers/values/nonfinite.h"
#include "factors/kinds.h"
#include "solve/finish.h"

#include <stdlib.h>

enum way {
    FINISHED,
    AS_USUAL,
    FIRST_FACTOR_SPREADS,
    SECOND_FACTOR_SPREADS, /* if any does: the first gives a finite solution */
    TERM_BY_TERM,
    WAYS
};

enum { LONGEST_LITERAL = 8 }; /* beyond this order NaN may stand for an infinity, to save time */

struct flawed_problem {
    struct problem p;
    struct flaws flaws[MOST_FACTORS];
    bool is_flawless;    /* T */
    bool always_spreads; /* every row depends on the last, and so on each flaw before it */
    const struct caller *caller;
    struct infinite_tail tail;
};

INLINE struct block column_for(const struct problem *p, int factor, int64_t column)
{
    const struct block x = block_from(p->b, 0, column);
    return factor == 0 ? x : rows_reversed(x, order_of(p));
}

static void interchange_columns_of_b(const struct problem *p, int64_t one, int64_t other)
{
    const int64_t order = order_of(p), lowest = p->b.row_step < 0 ? order - 1 : 0;
    if (one == other)
        return;
    if (has_contiguous_columns(as_const(p->b)))
        swap_reals(entry(p->b, lowest, one), entry(p->b, lowest, other), order * PARTS);
    else
        for (int64_t i = 0; i < order; i++)
            swap_entries(entry(p->b, i, one), entry(p->b, i, other));
}

static void interchange_rows_of_b(const struct problem *p, bool last)
{
    for (int64_t c = p->first_column; c < p->columns; c++)
        interchange_rows(p->interchanges, last, column_for(p, 0, c), order_of(p), 1);
}

static void clear_rows_of_infinite_pivots(const struct flawed_problem *f, int factor)
{
    const struct flaws *flaws = &f->flaws[factor];
    for (int64_t i = 0; i < flaws->first_row && flaws->has_infinite_pivot; i++) {
        if (!is_infinite_pivot(&f->p.factor[factor].t, i))
            continue;
        for (int64_t c = f->p.first_column; c < f->p.columns; c++)
            set_entry(entry(column_for(&f->p, factor, c), i, 0), 0);
    }
}

static void spread_in_columns(struct flawed_problem *f, int factor, const int64_t *first,
                              int64_t of_all)
{
    const struct factor *own = &f->p.factor[factor];
    /* An interchange can bring a flaw this far forward. */
    const int64_t reach = own->kind == BAND_LOWER && interchanges_first(&own->t) ? own->t.band : 0;
    f->tail.first_row = -1;
    for (int64_t c = f->p.first_column; c < f->p.columns; c++) {
        const int64_t row = first ? first[c] : of_all;
        const struct block x = column_for(&f->p, factor, c);
        if (row < own->t.order)
            TYPED(spread_flaw)(own, &f->flaws[factor], x, larger(0, row - reach), &f->tail);
    }
}

/* Saves each column's rows from its flaw up to `end`, and fills them with finite numbers; or brings
 * them back. If the flaw is a NaN, the rows after it need not be kept. */
static void exchange_flawed_rows(const struct problem *p, const int64_t *first, int64_t end,
                                 real *saved, bool back)
{
    for (int64_t c = p->first_column; c < p->columns; c++) {
        const struct block x = column_for(p, 0, c);
        if (first[c] == end)
            continue;
        const int64_t count = has_nan(back ? saved : entry(x, first[c], 0)) ? 1 : end - first[c];
        for (int64_t i = first[c]; i < first[c] + count; i++, saved += PARTS)
            copy_entry(back ? entry(x, i, 0) : saved, back ? saved : entry(x, i, 0));
        if (!back) /* a filler like the rest is as quick to solve for */
            fill_rows(x, first[c], end,
                      first[c] > 0 ? entry(x, first[c] - 1, 0) : (const real[2]){1, 1});
    }
}

/* Each of these two returns false, with B untouched, if it has no memory. */
static bool spread_from_first_factor(struct flawed_problem *f)
{
    const struct problem *p = &f->p;
    const int64_t end = f->flaws[0].first_row;
    struct problem sound = *p;
    sound.factors = 1;
    sound.interchanges = NO_INTERCHANGES;
    sound.whole_order = sound.factor[0].t.order = end;
    if (end < order_of(p) && sound.factor[0].t.band >= end - 1) {
        sound.factor[0].t.band = DENSE;
        sound.factor[0].kind = DENSE_TRIANGLE;
    }
    const bool repairs = f->flaws[0].has_infinite_pivot && end > 0;
    void *repaired = repairs ? TYPED(repair_triangle)(&sound.factor[0].t, end) : NULL;
    int64_t *first = blatrs_allocate((size_t)p->columns * sizeof *first);
    real *saved =
        blatrs_allocate((size_t)(end * (p->columns - p->first_column) + 1) * sizeof(scalar));
    const bool has_memory = first && saved && (repaired || !repairs);
    if (has_memory) {
        interchange_rows_of_b(p, false);
        for (int64_t c = p->first_column; c < p->columns; c++)
            first[c] = TYPED(first_nonfinite_row)(as_const(column_for(p, 0, c)), end);
        /* A second factor leaves nothing finite, so at most the sign of row `end` needs these. */
        if (p->factors == 1 || end < order_of(p)) {
            exchange_flawed_rows(p, first, end, saved, false);
            clear_rows_of_infinite_pivots(f, 0);
            (void)TYPED(solve_without_fail)(&sound, f->caller);
            exchange_flawed_rows(p, first, end, saved, true);
        }
        for (int64_t c = p->first_column, rows; c < p->columns && p->alpha; c++)
            if ((rows = order_of(p) - first[c]) > 0)
                TYPED(multiply_by_alpha)(p->alpha, block_from(p->b, first[c], c), rows, 1);
        spread_in_columns(f, 0, first, 0);
        if (p->factors > 1)
            spread_in_columns(f, 1, NULL, 0);
        interchange_rows_of_b(p, true);
    }
    free(saved);
    free(first);
    free(repaired);
    return has_memory;
}

/* Where the second factor is repaired, the solve leaves the first one's solution. */
static bool spread_from_second_factor(struct flawed_problem *f)
{
    const struct problem *p = &f->p;
    struct problem sound = *p;
    sound.interchanges = NO_INTERCHANGES;
    sound.factors = f->flaws[1].first_row > 0 ? 2 : 1;
    void *repaired[MOST_FACTORS] = {NULL, NULL};
    bool has_memory = true;
    for (int factor = 0; factor < sound.factors; factor++) {
        const struct flaws *flaws = &f->flaws[factor];
        if (flaws->has_infinite_pivot || flaws->first_row < order_of(p)) {
            repaired[factor] = TYPED(repair_triangle)(&sound.factor[factor].t, flaws->first_row);
            has_memory &= repaired[factor] != NULL;
        }
    }
    if (has_memory) {
        interchange_rows_of_b(p, false);
        clear_rows_of_infinite_pivots(f, 0);
        (void)TYPED(solve_without_fail)(&sound, f->caller);
        clear_rows_of_infinite_pivots(f, 1);
        spread_in_columns(f, 1, NULL, f->flaws[1].first_row);
        interchange_rows_of_b(p, true);
    }
    free(repaired[0]);
    free(repaired[1]);
    return has_memory;
}

/* The columns of a way go to the end of B, where the solve takes them as part of the whole call.
 * So a finite one has the bits that it would have among finite neighbours. */
static void follow_way(struct flawed_problem *f, const uint8_t *ways, enum way way)
{
    struct problem *p = &f->p;
    p->first_column = p->columns;
    for (int64_t c = p->columns - 1; c >= 0; c--)
        if (ways[c] == way)
            interchange_columns_of_b(p, c, --p->first_column);
    if (p->first_column == p->columns)
        return;
    if (way == AS_USUAL)
        (void)TYPED(solve_without_fail)(p, f->caller);
    else if (way == TERM_BY_TERM || !f->tail.before ||
             !(way == FIRST_FACTOR_SPREADS ? spread_from_first_factor(f)
                                           : spread_from_second_factor(f)))
        (void)TYPED(solve_in_reserve)(p);
    for (int64_t c = 0, place = p->first_column; c < p->columns; c++)
        if (ways[c] == way)
            interchange_columns_of_b(p, c, place++);
}

static bool always_spreads(const struct factor *f)
{
    return f->t.band > 0 && (f->kind != BAND_LOWER ||
                             are_band_pivots(f->pivots, f->t.order - 1, f->t.order, f->t.band));
}

static bool solve_literally(const struct problem *p, struct block x)
{
    if (p->factor[0].kind == INDEFINITE)
        return chosen_solve_indefinite_literally()(p->factor, &x);
    for (int factor = 0; factor < p->factors; factor++)
        TYPED(substitute_literally)
    (&p->factor[factor], factor == 0 ? x : rows_reversed(x, order_of(p)));
    return true;
}

/* Where nothing overflows or underflows, plain arithmetic spreads a flaw as wide arithmetic would.
 */
static enum way spread_plainly(const struct flawed_problem *f, struct block x)
{
    const struct problem *p = &f->p;
    const int64_t order = order_of(p);
    if (!f->tail.before)
        return TERM_BY_TERM;
    const struct block copy =
        in_direction_of(&p->factor[0].t, (struct block){f->tail.before, PARTS, PARTS}, order);
    chosen_kernels()->copy(order, 1, copy, as_const(x));
    clear_underflow_flag();
    if (!solve_literally(p, copy) || IS_RAISED(RANGE_FLAGS))
        return TERM_BY_TERM;
    chosen_kernels()->copy(order, 1, x, as_const(copy));
    return FINISHED;
}

static enum way choose_way(const struct flawed_problem *f, int64_t column)
{
    const struct problem *p = &f->p;
    if (p->factors == 1 && f->always_spreads)
        return FIRST_FACTOR_SPREADS;
    const int64_t order = order_of(p);
    const struct block x = column_for(p, 0, column);
    const int64_t row = TYPED(first_nonfinite_row)(as_const(x), order);
    if (row == order && f->is_flawless)
        return AS_USUAL;
    /* With indefinite factors, a flaw of b or L reaches every row. */
    const bool starts_with_nan = row < order && has_nan(entry(x, row, 0));
    if (p->factor[0].kind == INDEFINITE && (order > LONGEST_LITERAL || starts_with_nan)) {

        if (row == order && f->flaws[0].is_finite_off_diagonal)
            return spread_plainly(f, x);
        fill_rows(x, 0, order, NAN_ENTRY);
        return FINISHED;
    }
    if (!f->always_spreads)
        return p->factor[0].kind == INDEFINITE || p->factor[0].kind == DENSE_TRIANGLE
                   ? TERM_BY_TERM
                   : spread_plainly(f, x);
    /* A NaN reaches the row where the first factor ends, and the second starts. */
    if (f->flaws[0].has_nan || starts_with_nan) {
        fill_rows(x, 0, order, NAN_ENTRY);
        return FINISHED;
    }
    for (int factor = 0; factor < p->factors; factor++)
        if (p->factor[factor].kind == BAND_LOWER && f->flaws[factor].first_row < order)
            return TERM_BY_TERM;
    return row == order && f->flaws[0].first_row == order ? SECOND_FACTOR_SPREADS
                                                          : FIRST_FACTOR_SPREADS;
}

int TYPED(solve_nonfinite)(const void *problem, const struct caller *caller)
{
    const struct problem *p = problem;
    uint8_t *marks = *p->put_off;
    const int64_t order = order_of(p);
    uint8_t *ways = marks ? marks : blatrs_allocate((size_t)p->columns);
    if (!ways)
        return TYPED(solve_in_reserve)(p);
    real *tails = blatrs_allocate_zeros(2 * (size_t)order * sizeof *tails);
    struct flawed_problem f = {*p, .is_flawless = true, .always_spreads = true, .caller = caller,
                               .tail = {-1, -1, tails, tails ? tails + order : NULL}};
    if (p->factor[0].kind == INDEFINITE) {
        f.is_flawless = marks || is_regular(survey_factor(&p->factor[1]), false);
        f.flaws[0].is_finite_off_diagonal = f.is_flawless || TYPED(has_finite_l)(p->factor);
        f.always_spreads = false;
    }
    for (int factor = 0; factor < p->factors && p->factor[0].kind != INDEFINITE; factor++) {
        /* Columns are marked only beside a T without flaws. */
        f.flaws[factor] = marks ? (struct flaws){order, false, false, true}
                                : TYPED(find_flaws)(&p->factor[factor].t);
        f.is_flawless &= f.flaws[factor].first_row == order && !f.flaws[factor].has_infinite_pivot;
        f.always_spreads &= always_spreads(&p->factor[factor]);
    }
    for (int64_t c = 0; c < p->columns; c++)
        ways[c] = (uint8_t)(marks && !marks[c] ? FINISHED : choose_way(&f, c));
    for (enum way way = AS_USUAL; way < WAYS; way++)
        follow_way(&f, ways, way);
    free(tails);
    free(ways);
    return BLATRS_OK;
}
