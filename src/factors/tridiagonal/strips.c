/* Columns from B, through tridiagonal factors, and back. Compiled for each instruction set. */
#include "factors/tridiagonal/losses.h"
#include "kernels/register_block.h"
#include "tiers/plain/transfer.h"

/* A vector of floats makes two of doubles. */
enum { STRIP_WIDTH = SINGLE ? 1 : STRIP_VECTORS, ROWS_MOVED = SINGLE ? 64 : 128 };

struct chain_strip {
    const struct tridiagonal_solve *s;
    struct recurrences r;
    struct block b;       /* its rows ascend in memory */
    int64_t columns, row; /* the second counts the doubles in a row of the room */
    double largest[STRIP_WIDTH * LANES], lowering[STRIP_WIDTH * LANES];
};

struct range_flags {
    bool underflowed, overflowed, has_sound_pivots;
};

INLINE double *spare_column(const struct chain_strip *c)
{
    return c->s->room + c->r.order * c->row;
}

INLINE struct range_flags run_recurrences(const struct chain_strip *c, int vectors, const double *b,
                                          ptrdiff_t step, double *x, double *largest)
{
    if (c->s->flushes)
        set_flushing(true);
    const bool sound =
        IN_DOUBLE_FOR_THIS_SET(solve_recurrences)(&c->r, vectors, b, step, x, largest);
    const int raised = (int)IS_RAISED(RANGE_FLAGS);
    const struct range_flags flags = {RANGE_FLAGS == 0 || raised & UNDERFLOW_FLAGS,
                                      raised & ~UNDERFLOW_FLAGS, sound};
    if (c->s->flushes)
        set_flushing(false);
    return flags;
}

INLINE struct range_flags solve_chain_alone(const struct chain_strip *c, int64_t column, double *x,
                                            double *largest)
{
    const struct block b = block_from(c->b, 0, column);
    if (!SINGLE)
        return run_recurrences(c, 0, (const double *)(const void *)b.at, b.row_step, x, largest);
    for (int64_t i = 0; i < c->r.order; i++)
        for (int part = 0; part < PARTS; part++)
            x[i * PARTS + part] = (double)entry(b, i, 0)[part];
    return run_recurrences(c, 0, x, PARTS, x, largest);
}

static struct range_flags solve_chain_strip(struct chain_strip *c)
{
    double *x = c->s->room;
    const int vectors = (int)(c->row * (int64_t)sizeof(double) / (int64_t)sizeof(vec));
    if (!SINGLE && c->b.column_step == PARTS && c->columns * PARTS == c->row)
        return run_recurrences(c, vectors, (const double *)(const void *)c->b.at, c->b.row_step, x,
                               c->largest);
    real floats[SINGLE ? ROWS_MOVED * LANES : 1];
    for (int64_t first = 0; first < c->r.order; first += ROWS_MOVED) {
        const int64_t count = smaller(ROWS_MOVED, c->r.order - first);
        double *rows = x + first * c->row;
        const struct block to = {SINGLE ? floats : (real *)(void *)rows, c->row, PARTS},
                           from = block_from(c->b, first, 0);
        load_any_strip(&to, &from, count, c->columns);
#pragma omp simd
        for (int64_t i = 0; i < (SINGLE ? count * LANES : 0); i++)
            rows[i] = (double)floats[i];
    }
    return run_recurrences(c, vectors, x, c->row, x, c->largest);
}

/* Without a scale, NaN and infinity stand as they have spread, if the range played no part. The
 * flags speak of the whole strip, so a column that they count against is tried alone. */
INLINE bool chain_stands(struct chain_strip *c, int64_t column, struct range_flags flags,
                         int64_t *exponent)
{
    const double re = c->largest[column * PARTS], im = c->largest[column * PARTS + PARTS - 1];
    const bool finite = re <= DBL_MAX && im <= DBL_MAX;
    if (!flags.has_sound_pivots || (!finite && c->s->goal != VALUES))
        return false;
    const double largest = double_max(re, im);
    const int64_t size = SINGLE ? wide_magnitude(wide_real_of(largest, 0)) : magnitude(largest);
    *exponent = finite ? final_exponent(c->s->goal, size - RECURRENCE_EXPONENT) : 0;
    const int64_t field = *exponent - RECURRENCE_EXPONENT + DOUBLE_BIAS;
    if (field < 1 || field > 2 * (int64_t)DOUBLE_BIAS)
        return false;
    for (int part = 0; part < PARTS; part++)
        c->lowering[column * PARTS + part] = double_of((uint64_t)field << DOUBLE_FRACTION_BITS);
    for (bool is_own = c->columns == 1 && finite;; is_own = true) {
        if ((finite || !flags.overflowed) &&
            (!flags.underflowed || hides_losses(&c->r, c->s->known, *exponent, spare_column(c))))
            return true;
        if (is_own)
            return false;
        clear_underflow_flag();
        flags = solve_chain_alone(c, column, spare_column(c), (double[LANES]){0});
    }
}

/* The sign of a NaN would depend on its lane. */
INLINE real lowered_value(double x, double lowering)
{
    return x == x ? (real)(x * lowering) + 0 : (real)NAN;
}

INLINE void store_chain(const struct chain_strip *c, int64_t column)
{
    const double *x = c->s->room + column * PARTS, lowering = c->lowering[column * PARTS];
    const struct block b = block_from(c->b, 0, column);
    if (b.row_step == PARTS && c->row == PARTS) {
#pragma omp simd
        for (int64_t i = 0; i < c->r.order * PARTS; i++)
            b.at[i] = lowered_value(x[i], lowering);
        return;
    }
    for (int64_t i = 0; i < c->r.order; i++)
        for (int part = 0; part < PARTS; part++)
            entry(b, i, 0)[part] = lowered_value(x[i * c->row + part], lowering);
}

static void store_chain_strip(struct chain_strip *c)
{
    real lowered[ROWS_MOVED / 2 * STRIP_WIDTH * LANES];
    const int64_t row = c->row;
    for (int64_t lane = c->columns * PARTS; lane < row; lane++)
        c->lowering[lane] = c->lowering[lane - 1];
    for (int64_t first = 0; first < c->r.order; first += ROWS_MOVED / 2) {
        const int64_t count = smaller(ROWS_MOVED / 2, c->r.order - first);
        for (int64_t lane = 0; lane < row; lane += LANES) {
            double lowering[LANES];
            memcpy(lowering, c->lowering + lane, sizeof lowering);
            for (int64_t i = 0; i < count; i++) {
                const double *x = c->s->room + (first + i) * row + lane;
#pragma omp simd
                for (int k = 0; k < LANES; k++)
                    lowered[i * row + lane + k] = (real)(x[k] * lowering[k]);
            }
        }
        const struct block to = block_from(c->b, first, 0), from = {lowered, row, PARTS};
        store_any_strip(&to, &from, count, c->columns);
    }
}

INLINE struct recurrence recurrence_of(const struct factor *f)
{
    return (struct recurrence){*f->diagonals, f->pivots, f->t.conjugate};
}

int64_t FOR_THIS_SET(solve_tridiagonal)(const struct tridiagonal_solve *s, int64_t *solved)
{
    struct chain_strip c;
    c.s = s;
    memset(&c.largest[0], 0, PARTS * sizeof c.largest[0]);
    c.r = (struct recurrences){{recurrence_of(&s->factors[0]), recurrence_of(&s->factors[1])},
                               s->factors->t.order,
                               SINGLE};
    for (int64_t first = 0; first < s->columns; first += c.columns) {
        const int64_t left = s->columns - first;
        const int64_t vectors = SINGLE ? 1 : strip_vectors(left + VECTOR_ENTRIES - 1);
        if (first > 0 && has_underflowed())
            clear_underflow_flag();
        c.b = block_from(s->b, 0, first);
        c.columns = smaller(left, vectors * VECTOR_ENTRIES);
        ASSUME(c.columns >= 1 && c.columns <= (int64_t)STRIP_WIDTH * VECTOR_ENTRIES);
        const bool is_alone = c.columns == 1;
        c.row = is_alone ? PARTS : vectors * LANES;
        const struct range_flags flags =
            is_alone ? solve_chain_alone(&c, 0, s->room, c.largest) : solve_chain_strip(&c);
        int64_t exponents[STRIP_WIDTH * VECTOR_ENTRIES];
        bool stands[STRIP_WIDTH * VECTOR_ENTRIES] = {false}, all = true;
        for (int64_t j = 0; j < c.columns; j++)
            all &= stands[j] = chain_stands(&c, j, flags, &exponents[j]);
        if (!all && !solved)
            return first;
        bool goes_whole = all && !is_alone;
        for (int64_t lane = 0; lane < c.columns * PARTS; lane++)
            goes_whole &= c.largest[lane] <= DBL_MAX;
        if (goes_whole)
            store_chain_strip(&c);
        for (int64_t j = 0; j < c.columns; j++) {
            if (solved)
                solved[first + j] = stands[j];
            if (stands[j] && !goes_whole)
                store_chain(&c, j);
            if (stands[j])
                report_in(s->scale, s->exponent, first + j, exponents[j]);
        }
    }
    return s->columns;
}
