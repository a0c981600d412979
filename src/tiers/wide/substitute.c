#include "tiers/wide/wide.h"

/* Even millions of terms this far below the largest add less than a roundoff. */
enum { NEGLIGIBLE_BITS = DIGITS + 32 };

/* Up to WIDE_ROWS rows being worked on. */
struct wide_block {
    const struct kernels *kernels;
    const struct wide_system *system;
    int64_t first, rows, count;
    int64_t first_column; /* those before it are zero in these rows */
    double reach;         /* an x matters to a sum only if that is at most this many bits larger */
    struct wide_vector a[WIDE_ROWS * PARTS]; /* the columns of one block of T */
    struct wide_vector sum[WIDE_GROUP][PARTS];
    double last_term[WIDE_GROUP][PARTS][WIDE_ROWS]; /* the exponents of what each sum takes last */
};

static void set_up(struct wide_block *b, const struct wide_system *system, int64_t count)
{
    b->kernels = chosen_kernels();
    b->system = system;
    b->count = count;
    b->first_column = 0;
    b->reach = (double)(magnitude((double)system->largest) + NEGLIGIBLE_BITS);
}

INLINE struct wide_complex sum_of_row(const struct wide_vector sum[PARTS], int64_t i)
{
    return (struct wide_complex){
        wide_real_of(sum[0].value[i], sum[0].exponent[i]),
        wide_real_of(PARTS == 2 ? sum[PARTS - 1].value[i] : 0, sum[PARTS - 1].exponent[i])};
}

/* As it is stored: a solved row needs no more widening. */
INLINE struct wide_real part_of_x(const struct wide_column *column, int64_t row, int part)
{
    return (struct wide_real){(double)entry(column->x, row, 0)[part],
                              column->exponents[row * PARTS + part]};
}

static void load_sums(struct wide_block *b, const struct wide_column *columns)
{
    for (int64_t c = 0; c < b->count; c++) {
        const struct wide_source rows = {as_const(block_from(columns[c].x, b->first, 0)), b->rows,
                                         1, 0, WIDE_ROWS};
        (void)b->kernels->widen(&rows, b->sum[c]);
        for (int64_t i = 0; i < b->rows * PARTS; i++)
            b->sum[c][i % PARTS].exponent[i / PARTS] += columns[c].exponents[b->first * PARTS + i];
    }
}

/* sum -= a x[first:first + depth]. Each part of a complex sum is a real one of twice the depth. */
INLINE void subtract_wide_columns(const struct wide_block *b, struct wide_vector sum[PARTS],
                                  const struct wide_vector *a, const struct wide_column *column,
                                  int64_t first, int64_t depth)
{
    for (int part = 0; part < PARTS; part++) {
        struct wide_real x[WIDE_ROWS * PARTS];
        for (int64_t k = 0; k < depth; k++) {
            const struct wide_real other = part_of_x(column, first + k, PARTS - 1 - part);
            x[k * PARTS + PARTS - 1] = part == 0 ? negated(other) : other;
            x[k * PARTS] = part_of_x(column, first + k, part);
        }
        b->kernels->wide_update(&sum[part], depth * PARTS, a, x);
    }
}

static bool is_negligible(const struct wide_block *b, int64_t c, const double *exponents,
                          int64_t count)
{
    double largest_x = exponents[0];
#pragma omp simd reduction(max : largest_x)
    for (int64_t i = 0; i < count; i++)
        largest_x = double_max(largest_x, exponents[i]);
    for (int part = 0; part < PARTS; part++)
        for (int64_t i = 0; i < b->rows; i++)
            if (double_max(b->sum[c][part].exponent[i], b->last_term[c][part][i]) <=
                largest_x + b->reach)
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
        if (is_negligible(b, c, columns[c].exponents + k * PARTS, block->columns * PARTS))
            continue;
        if (!loaded && !b->kernels->widen(block, b->a))
            return;
        loaded = true;
        subtract_wide_columns(b, b->sum[c], b->a, &columns[c], k, block->columns);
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
    const int64_t first = larger(b->first_column, -band);
    if (first >= end)
        return;
    const struct wide_source last = columns_of(b, a, end - 1, end, band);
    (void)b->kernels->widen(&last, b->a);
    for (int64_t c = 0; c < b->count; c++) {
        const double *of_x = columns[c].exponents + (end - 1) * PARTS;
        for (int part = 0; part < PARTS; part++)
            for (int64_t i = 0; i < b->rows; i++)
                b->last_term[c][part][i] =
                    double_max(b->a[0].exponent[i] + of_x[part],
                               b->a[PARTS - 1].exponent[i] + of_x[PARTS - 1 - part]);
    }
    for (int64_t k = first, next; k < end; k = next) {
        next = smaller(end, k / WIDE_ROWS * WIDE_ROWS + WIDE_ROWS);
        const struct wide_source block = columns_of(b, a, k, next, band);
        subtract_block(b, &block, k, columns);
    }
}

/* Both columns of a pair note all of it, and so keep the same exponent. */
INLINE void note_row(struct wide_column *column, struct wide_complex r, struct wide_complex x)
{
    struct magnitudes *seen = &column->seen;
    const int64_t parts[] = {wide_magnitude(r.re), wide_magnitude(r.im), wide_magnitude(x.re),
                             wide_magnitude(x.im)};
    int64_t smallest = NO_MAGNITUDE;
    for (int i = 0; i < 4; i++) {
        seen->peak = larger(seen->peak, parts[i]);
        smallest = smaller(smallest, parts[i]);
        if (!is_magnitude_of_zero(parts[i]))
            seen->smallest_nonzero = smaller(seen->smallest_nonzero, parts[i]);
    }
    seen->largest_x = larger(seen->largest_x, larger(parts[2], parts[3]));
    column->started |= !is_wide_zero(x);
    if (column->started)
        seen->smallest =
            smaller(seen->smallest, PARTS == 2 ? smallest : larger(parts[0], parts[1]));
}

static void divide_row(const struct wide_block *b, int64_t i, struct wide_column *columns)
{
    const struct triangle *t = b->system->t;
    const int64_t row = b->first + i;
    const bool divides = !t->unit && size_of(const_entry(t->entries, row, row)) != 0;
    const struct wide_complex pivot =
        divides ? wide_entry_of_t(t, row, row) : as_complex(wide_real_of(1, 0));
    for (int64_t c = 0; c < b->count; c++) {
        const struct wide_complex r = sum_of_row(b->sum[c], i), x = wide_quotient(r, pivot);
        set_wide_row(&columns[c], row, x);
        note_row(&columns[c], r, x);
    }
}

/* For column c, or for the pair that starts there. */
static void divide_shifted_rows(const struct wide_block *b, int64_t i, int64_t rows, int64_t c,
                                struct wide_column *columns)
{
    const bool paired = b->system->shifts.paired;
    struct wide_complex r[2], x[2];
    for (int64_t k = 0; k < rows; k++) {
        r[k] = sum_of_row(b->sum[c], i + k);
        if (paired)
            r[k].im = sum_of_row(b->sum[c + 1], i + k).re;
        x[k] = r[k];
    }
    TYPED(divide_by_shifted_pivot)
    (b->system, b->first + i, rows, wide_shift(b->system->shifts, columns[c].index), x);
    for (int64_t k = 0; k < rows; k++) {
        for (int half = 0; half <= paired; half++) {
            set_wide_row(&columns[c + half], b->first + i + k, half ? as_complex(x[k].im) : x[k]);
            note_row(&columns[c + half], r[k], x[k]);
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
        end = i + 1 + (i + 1 < b->rows && starts_pivot_2x2(t, b->first + i));
        if (!b->system->shifts.value)
            divide_row(b, i, columns);
        for (int64_t c = 0; c < b->count && b->system->shifts.value;
             c += 1 + b->system->shifts.paired)
            divide_shifted_rows(b, i, end - i, c, columns);
        for (int64_t c = 0; c < b->count && coupled && end < b->rows; c++)
            subtract_wide_columns(b, b->sum[c], &b->a[i * PARTS], &columns[c], b->first + i,
                                  end - i);
    }
}

void TYPED(wide_solve)(const struct wide_system *system, struct wide_column *columns, int64_t count)
{
    struct wide_block b;
    set_up(&b, system, count);
    for (int64_t c = 0; c < count; c++)
        columns[c].seen =
            (struct magnitudes){MAGNITUDE_OF_ZERO, MAGNITUDE_OF_ZERO, NO_MAGNITUDE, NO_MAGNITUDE};
    /* Blocks keep their places, so that the end of a triangle is solved alike by itself. */
    for (b.first = 0; b.first < system->t->order && count > 0; b.first += b.rows) {
        b.rows = cut_at(system->t, b.first / WIDE_ROWS * WIDE_ROWS + WIDE_ROWS) - b.first;
        b.rows = b.rows > 0 ? b.rows : 2;
        while (reach_in_envelope(system->envelope, b.first_column, system->t->order) <= b.first)
            b.first_column += ENVELOPE_COLUMNS;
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
                set_wide_row(&c[k], b.first + i, sum_of_row(b.sum[k], i));
    }
}

void TYPED(narrow_column)(const struct wide_column *column, int64_t rows, int64_t exponent)
{
    for (int64_t i = 0; i < rows; i++)
        narrow_entry(entry(column->x, i, 0), column->exponents + i * PARTS, exponent);
}
