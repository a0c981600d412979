/* Symmetric indefinite factors in wide arithmetic, and the table of their methods. */
#include "factors/indefinite/methods.h"

/* The rows of x run in the direction of the second factor, against that of the pivots. */
static void divide_by_wide_d(const struct factor *factor, bool follows_ieee, struct scalar_column x)
{
    const struct indefinite f = indefinite_of(factor);
    for (struct pivot_rows pivot = {0}; pivot.end < f.order;) {
        pivot = pivot_from(&f, pivot.end);
        const int64_t first = f.order - pivot.end, last = pivot.end - pivot.first - 1;
        struct wide_complex r[2] = {x.less_terms(x.column, &factor->t, first + last, 0, 0),
                                    x.less_terms(x.column, &factor->t, first, 0, 0)};
        TYPED(divide_by_wide_pivot)(&f, pivot, follows_ieee, r);
        x.store(x.column, first, last + 1, (struct wide_complex[]){r[last], r[0]});
    }
}

static void indefinite_by_terms(const struct factor *factor, const struct pivot_rule *rule,
                                struct scalar_column x, struct rows rows)
{
    const struct indefinite f = indefinite_of(factor);
    if (is_first_factor(factor)) {
        for (struct pivot_rows pivot = {0}; pivot.end < rows.end;) {
            pivot = pivot_from(&f, pivot.end);
            x.interchange(x.column, pivot.end - 1, pivot.other);
            for (int64_t i = pivot.end; i < rows.end; i++)
                subtract_terms_in_place(rule, x, &factor->t, i, pivot.first, pivot.end);
        }
        return;
    }
    divide_by_wide_d(factor, rule->follows_ieee, x);
    for (struct pivot_rows pivot = {f.order}; pivot.first > 0;) {
        pivot = pivot_before(&f, pivot.first);
        const int64_t first = f.order - pivot.end;
        for (int64_t i = first; i < f.order - pivot.first; i++)
            subtract_terms_in_place(rule, x, &factor->t, i, 0, first);
        x.interchange(x.column, first, f.order - 1 - pivot.other);
    }
}

/* Some columns, during a walk over the blocks of L. */
struct wide_group {
    const struct wide_system *system;
    struct wide_column *columns;
    int64_t count;
    real far_values[WIDE_GROUP][WIDE_ROWS * PARTS];
    double far_exponents[WIDE_GROUP][WIDE_ROWS * PARTS];
};

static void take_wide_rows(struct wide_column rows[WIDE_GROUP], struct wide_group *g, int64_t first)
{
    for (int64_t c = 0; c < g->count; c++)
        rows[c] = first == FAR_ROWS
                      ? (struct wide_column){{g->far_values[c], PARTS, PARTS}, g->far_exponents[c]}
                      : (struct wide_column){block_from(g->columns[c].x, first, 0),
                                             g->columns[c].exponents + first * PARTS};
}

static void interchange_in_group(void *group, const struct block_of_l *b)
{
    const struct wide_group *g = group;
    for (int64_t c = 0; c < g->count; c++) {
        const struct scalar_column x = TYPED(scalar_column_of)(&g->columns[c]);
        for (int64_t i = 0; i < b->count; i++)
            x.interchange(x.column, b->first + i, b->other_rows[i]);
    }
}

static void substitute_in_group(void *group, const struct block_of_l *b)
{
    struct wide_group *g = group;
    struct wide_column own[WIDE_GROUP];
    take_wide_rows(own, g, b->first);
    TYPED(wide_solve)(&(struct wide_system){&b->diagonal, g->system->largest}, own, g->count);
}

static void move_far_wide_rows(void *group, const struct block_of_l *b, bool away)
{
    struct wide_group *g = group;
    struct wide_column far[WIDE_GROUP];
    take_wide_rows(far, g, FAR_ROWS);
    for (int64_t c = 0; c < g->count; c++) {
        for (int64_t i = 0; i < b->far_count; i++) {
            if (away)
                set_wide_row(&far[c], i, wide_row(&g->columns[c], b->far_rows[i]));
            set_wide_row(&g->columns[c], b->far_rows[i],
                         away ? as_complex(wide_real_of(0, 0)) : wide_row(&far[c], i));
        }
    }
}

static void subtract_in_group(void *group, struct const_block a, int64_t to, int64_t rows,
                              int64_t from, int64_t depth)
{
    struct wide_group *g = group;
    struct wide_column x[WIDE_GROUP], c[WIDE_GROUP];
    take_wide_rows(x, g, from);
    take_wide_rows(c, g, to);
    TYPED(wide_subtract)(g->system, a, rows, depth, x, c, g->count);
}

static NOINLINE void solve_by_wide_blocks(const struct factor *f, const struct wide_system *system,
                                          struct wide_column *columns, int64_t count)
{
    static const struct block_steps steps = {interchange_in_group, substitute_in_group,
                                             move_far_wide_rows, subtract_in_group};
    real *room = ON_STACK((size_t)(gathered_rows(WIDE_ROWS) * WIDE_ROWS) * sizeof(scalar));
    for (int64_t c = 0; c < count && !is_first_factor(f); c++)
        divide_by_wide_d(f, false, TYPED(scalar_column_of)(&columns[c]));
    TYPED(walk_blocks)
    (f, NULL, WIDE_ROWS, room, &steps, &(struct wide_group){system, columns, count});
    for (int64_t c = 0; c < count; c++)
        TYPED(note_largest_row)(&columns[c], f->t.order);
}

static void indefinite_widely(const struct factor *f, const struct wide_system *system,
                              struct wide_column *columns, int64_t count)
{
    const bool by_blocks = f->t.order > WIDE_ROWS && count > 0;
    (by_blocks ? solve_by_wide_blocks : widely_by_terms)(f, system, columns, count);
}

static bool prepare_gathered_strips(const struct factor *factors, struct plain_system *s,
                                    bool packs, struct arena *arena)
{
    void *room = take(arena, 1, gathered_bytes(factors->t.order));
    (void)packs;
    if (room)
        chosen_gather_for_strips()(factors, s, room);
    return true;
}

const struct factor_methods TYPED(indefinite_methods) = {
    TYPED(survey_indefinite), prepare_gathered_strips, TYPED(room_for_blocks),
    TYPED(sweep_indefinite),  indefinite_widely,       indefinite_by_terms};
