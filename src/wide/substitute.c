#include "wide/wide.h"

#include "core/pivot.h"
#include "core/wide_number.h"

/* Even millions of terms this far below the largest add less than a roundoff. */
enum { NEGLIGIBLE_BITS = DIGITS + 32 };

/* Up to WIDE_ROWS rows being worked on. */
struct wide_block {
    const struct kernels *kernels;
    const struct wide_system *system;
    int64_t first, rows, count;
    double reach; /* an x matters to a sum only if that is at most this many bits larger */
    struct wide_vector a[WIDE_ROWS]; /* the columns of one block of T */
    struct wide_vector sum[WIDE_GROUP];
    double last_term[WIDE_GROUP][WIDE_ROWS]; /* the exponents of what each sum will take last */
};

static void set_up(struct wide_block *b, const struct wide_system *system, int64_t count)
{
    b->kernels = chosen_kernels();
    b->system = system;
    b->count = count;
    b->reach = (double)(magnitude((double)system->largest) + NEGLIGIBLE_BITS);
}

INLINE struct wide_number widened(const double part[PARTS], double exponent)
{
    struct wide_number w = {{part[0]}, 0};
    w.part[PARTS - 1] = part[PARTS - 1];
    w.exponent = exponent + split_exponent(&w.part[0], &w.part[PARTS - 1]);
    return w;
}

INLINE struct wide_number sum_of_row(const struct wide_vector *sum, int64_t i)
{
    return widened((double[2]){sum->part[0][i], sum->part[PARTS - 1][i]}, sum->exponent[i]);
}

INLINE struct wide_number entry_of(const struct wide_column *column, int64_t row)
{
    struct wide_number w = {.exponent = column->exponents[row]};
    for (int part = 0; part < PARTS; part++)
        w.part[part] = (double)entry(column->x, row, 0)[part];
    return w;
}

INLINE void set_entry_of(const struct wide_column *column, int64_t row, struct wide_number w)
{
    real *x = entry(column->x, row, 0);
    for (int part = 0; part < PARTS; part++)
        x[part] = (real)w.part[part];
    column->exponents[row] = size_of(x) != 0 ? w.exponent : (double)MAGNITUDE_OF_ZERO;
}

static void load_sums(struct wide_block *b, const struct wide_column *columns)
{
    for (int64_t c = 0; c < b->count; c++) {
        const struct wide_source rows = {as_const(block_from(columns[c].x, b->first, 0)), b->rows,
                                         1, 0, WIDE_ROWS};
        (void)b->kernels->widen(&rows, &b->sum[c]);
        for (int64_t i = 0; i < b->rows; i++)
            b->sum[c].exponent[i] += columns[c].exponents[b->first + i];
    }
}

static bool is_negligible(const struct wide_block *b, int64_t c, const double *exponents,
                          int64_t count)
{
    double largest_x = exponents[0];
#pragma omp simd reduction(max : largest_x)
    for (int64_t i = 0; i < count; i++)
        largest_x = double_max(largest_x, exponents[i]);
    for (int64_t i = 0; i < b->rows; i++)
        if (double_max(b->sum[c].exponent[i], b->last_term[c][i]) <= largest_x + b->reach)
            return false;
    return true;
}

/* Subtracts the block times x from row k. A solution that needs wide arithmetic mostly grows so
 * fast that only the nearest blocks count. */
static void subtract_block(struct wide_block *b, const struct wide_source *block, int64_t k,
                           const struct wide_column *columns)
{
    bool loaded = false;
    for (int64_t c = 0; c < b->count; c++) {
        if (is_negligible(b, c, columns[c].exponents + k, block->columns))
            continue;
        if (!loaded && !b->kernels->widen(block, b->a))
            return;
        loaded = true;
        struct wide_number x[WIDE_ROWS];
        for (int64_t i = 0; i < block->columns; i++)
            x[i] = entry_of(&columns[c], k + i);
        b->kernels->wide_update(&b->sum[c], block->columns, b->a, x);
    }
}

INLINE struct wide_source columns_of(const struct wide_block *b, struct const_block a,
                                     int64_t first, int64_t end, int64_t band)
{
    return (struct wide_source){
        const_block_from(a, 0, first), b->rows, end - first, -WIDE_ROWS, band + first,
        b->system->t->conjugate};
}

/* The columns of `a` up to `end`, in the order of substitution. An entry is zero if row - column
 * exceeds `band`. */
static void subtract_columns(struct wide_block *b, struct const_block a, int64_t end, int64_t band,
                             const struct wide_column *columns)
{
    const int64_t first = larger(0, -band);
    if (first >= end)
        return;
    const struct wide_source last = columns_of(b, a, end - 1, end, band);
    (void)b->kernels->widen(&last, b->a);
    for (int64_t c = 0; c < b->count; c++)
        for (int64_t i = 0; i < b->rows; i++)
            b->last_term[c][i] = b->a->exponent[i] + columns[c].exponents[end - 1];
    for (int64_t k = first, next; k < end; k = next) {
        next = smaller(end, k / WIDE_ROWS * WIDE_ROWS + WIDE_ROWS);
        const struct wide_source block = columns_of(b, a, k, next, band);
        subtract_block(b, &block, k, columns);
    }
}

static void note(struct wide_column *column, double r_exponent, double x_exponent, double x_size)
{
    struct magnitudes *seen = &column->seen;
    const int64_t r = (int64_t)r_exponent + WIDE_MAGNITUDE;
    const int64_t x = (int64_t)x_exponent + magnitude(x_size);
    column->started |= x_size != 0;
    if (column->started)
        seen->smallest = smaller(seen->smallest, r);
    if (x_size != 0) {
        seen->largest_x = larger(seen->largest_x, x);
        seen->peak = larger(seen->peak, larger(r, x));
        seen->smallest_nonzero = smaller(seen->smallest_nonzero, smaller(r, x));
    }
}

/* The numerators and the pivot all have sizes in [2, 4), so dividing is safe. */
static void divide_row(const struct wide_block *b, int64_t i, struct wide_column *columns)
{
    const struct triangle *t = b->system->t;
    const int64_t row = b->first + i;
    const real *given = const_entry(t->entries, row, row);
    double diagonal[PARTS] = {1};
    for (int part = 0; part < PARTS && !t->unit && size_of(given) != 0; part++)
        diagonal[part] = (double)given[part];
    const struct wide_number pivot = widened(diagonal, 0);
    real divisor[PARTS];
    for (int part = 0; part < PARTS; part++)
        divisor[part] = (real)pivot.part[part];

    for (int64_t c = 0; c < b->count; c++) {
        struct wide_number w = sum_of_row(&b->sum[c], i);
        const double r_exponent = w.exponent;
        w.exponent -= pivot.exponent;
        set_entry_of(&columns[c], row, w);
        real *x = entry(columns[c].x, row, 0);
        divide_entry(x, divisor, t->conjugate);
        note(&columns[c], r_exponent, w.exponent, (double)size_of(x));
    }
}

/* For one column, or for a pair. */
static void divide_shifted_rows(const struct wide_block *b, int64_t i, int64_t rows,
                                const struct wide_vector *sum, struct wide_column *columns)
{
    const bool paired = b->system->shifts.paired;
    struct wide_complex r[2], x[2];
    for (int64_t k = 0; k < rows; k++) {
        r[k] = wide_complex_of(sum->part[0][i + k], PARTS == 2 ? sum->part[PARTS - 1][i + k] : 0,
                               sum->exponent[i + k]);
        if (paired)
            r[k] =
                wide_sum(r[k], wide_complex_of(0, sum[1].part[0][i + k], sum[1].exponent[i + k]));
        x[k] = r[k];
    }
    TYPED(divide_by_shifted_pivot)(b->system, b->first + i, rows, columns->index, x);
    for (int64_t k = 0; k < rows; k++) {
        for (int c = 0; c <= paired; c++) {
            struct wide_number w = {{0}, x[k].exponent};
            w.part[PARTS - 1] = x[k].im;
            w.part[0] = c == 0 ? x[k].re : x[k].im;
            set_entry_of(&columns[c], b->first + i + k, w);
            note(&columns[c], r[k].exponent, w.exponent,
                 (double)(real)double_max(fabs(x[k].re), fabs(x[k].im)));
        }
    }
}

static void solve_rows(struct wide_block *b, struct wide_column *columns)
{
    const struct triangle *t = b->system->t;
    load_sums(b, columns);
    subtract_columns(b, const_block_from(t->entries, b->first, 0), b->first, t->band - b->first,
                     columns);

    const struct wide_source diagonal = {const_block_from(t->entries, b->first, b->first),
                                         b->rows,
                                         b->rows - 1,
                                         1,
                                         t->band,
                                         t->conjugate};
    const bool coupled = b->kernels->widen(&diagonal, b->a);
    for (int64_t i = 0, end; i < b->rows; i = end) {
        end = i + 1 + (i + 1 < b->rows && starts_double_pivot(t, b->first + i));
        if (!b->system->shifts.value)
            divide_row(b, i, columns);
        for (int64_t c = 0; c < b->count && b->system->shifts.value;
             c += 1 + b->system->shifts.paired)
            divide_shifted_rows(b, i, end - i, &b->sum[c], &columns[c]);
        for (int64_t k = i; k < end && coupled && end < b->rows; k++) {
            for (int64_t c = 0; c < b->count; c++) {
                const struct wide_number x = entry_of(&columns[c], b->first + k);
                b->kernels->wide_update(&b->sum[c], 1, &b->a[k], &x);
            }
        }
    }
}

void TYPED(wide_solve)(const struct wide_system *system, struct wide_column *columns, int64_t count)
{
    struct wide_block b;
    set_up(&b, system, count);
    for (int64_t c = 0; c < count; c++)
        columns[c].seen =
            (struct magnitudes){MAGNITUDE_OF_ZERO, MAGNITUDE_OF_ZERO, NO_MAGNITUDE, NO_MAGNITUDE};
    for (int64_t c = 0; c < count && system->t->interchanges.at; c++)
        TYPED(wide_solve_band_lower)(system->t, &columns[c]);
    if (system->t->interchanges.at)
        return;
    /* Blocks keep their places, so that the end of a triangle is solved alike by itself. */
    for (b.first = 0; b.first < system->t->order && count > 0; b.first += b.rows) {
        b.rows = cut_at(system->t, b.first / WIDE_ROWS * WIDE_ROWS + WIDE_ROWS) - b.first;
        b.rows = b.rows > 0 ? b.rows : 2;
        solve_rows(&b, columns);
    }
}

void TYPED(wide_subtract)(const struct wide_system *system, struct const_block a, int64_t rows,
                          int64_t depth, const struct wide_column *x, const struct wide_column *c,
                          int64_t count)
{
    struct wide_block b;
    set_up(&b, system, count);
    for (b.first = 0; b.first < rows; b.first += b.rows) {
        b.rows = smaller(WIDE_ROWS, rows - b.first);
        load_sums(&b, c);
        subtract_columns(&b, const_block_from(a, b.first, 0), depth, DENSE, x);
        for (int64_t k = 0; k < count; k++)
            for (int64_t i = 0; i < b.rows; i++)
                set_entry_of(&c[k], b.first + i, sum_of_row(&b.sum[k], i));
    }
}

void TYPED(narrow_column)(const struct wide_column *column, int64_t rows, int64_t exponent)
{
    for (int64_t i = 0; i < rows; i++)
        scale_entry(entry(column->x, i, 0), scaling_by((int64_t)column->exponents[i] + exponent));
}
