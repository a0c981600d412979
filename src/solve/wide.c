#include "solve/wide.h"

#include "kernels/kernels.h"
#include "pivot.h"
#include "wide_number.h"

/* A block of WIDE_ROWS rows being solved. Solved rows keep their parts in x, and their exponents
 * in `exponents`. */
struct wide_sweep {
    const struct kernels *kernels;
    const struct triangle *t;
    int64_t first, rows;
    struct wide_vector a[WIDE_ROWS]; /* the columns of one block of T */
    struct wide_vector sum[WIDE_GROUP];
};

static struct wide_number widened(const double part[PARTS], double exponent)
{
    struct wide_number w = {{part[0]}, 0};
    w.part[PARTS - 1] = part[PARTS - 1];
    w.exponent = exponent + split_exponent(&w.part[0], &w.part[PARTS - 1]);
    return w;
}

/* Sets `count` lanes from `lane` on, and clears the rest. Returns whether any is not zero. */
INLINE bool gather(struct wide_vector *to, int64_t lane, int64_t count, const real *from,
                   ptrdiff_t step, bool conjugate)
{
    uint64_t bits = 0;
    memset(to->part, 0, sizeof to->part);
    for (int64_t i = 0; i < count; i++) {
        for (int part = 0; part < PARTS; part++) {
            const double value = (double)from[i * step + part];
            bits |= bits_of(value);
            to->part[part][lane + i] = part == 1 && conjugate ? -value : value;
        }
    }
    return bits << 1 != 0;
}

/* Loads the entries left of the diagonal in `depth` columns from `column` on. Returns false if all
 * are zero, as they mostly are in the factors of a sparse matrix. */
static bool load_block(struct wide_sweep *s, int64_t column, int64_t depth)
{
    const struct const_block a = s->t->entries;
    bool any = false;
    for (int64_t k = 0; k < depth; k++) {
        const int64_t lane = larger(0, column + k + 1 - s->first);
        any |= gather(&s->a[k], lane, s->rows - lane, const_entry(a, s->first + lane, column + k),
                      a.row_step, s->t->conjugate);
    }
    if (any)
        s->kernels->widen(depth, s->a);
    return any;
}

static struct wide_number solved_entry(struct block x, const double *exponents, int64_t row)
{
    struct wide_number w = {.exponent = exponents[row]};
    for (int part = 0; part < PARTS; part++)
        w.part[part] = (double)entry(x, row, 0)[part];
    return w;
}

static void note(struct magnitudes *seen, int64_t r, int64_t x, bool nonzero)
{
    seen->largest_x = larger(seen->largest_x, x);
    seen->largest_r = larger(seen->largest_r, r);
    seen->smallest_r = smaller(seen->smallest_r, r);
    if (nonzero)
        seen->smallest_nonzero = smaller(seen->smallest_nonzero, smaller(r, x));
}

/* Divides lane i of the sum by its pivot. Both have sizes in [2, 4), so that is safe. */
static void finish_row(const struct wide_sweep *s, const struct wide_vector *sum, int64_t i,
                       const struct wide_number *pivot, struct wide_column *column,
                       double *exponents)
{
    const int64_t row = s->first + i;
    const struct wide_number r =
        widened((double[2]){sum->part[0][i], sum->part[PARTS - 1][i]}, sum->exponent[i]);
    real *x = entry(column->x, row, 0), divisor[PARTS];
    for (int part = 0; part < PARTS; part++) {
        x[part] = (real)r.part[part];
        divisor[part] = (real)pivot->part[part];
    }
    const bool nonzero = size_of(x) != 0;
    divide_entry(x, divisor, s->t->conjugate);
    exponents[row] = nonzero ? r.exponent - pivot->exponent : (double)MAGNITUDE_OF_ZERO;
    note(&column->seen, (int64_t)r.exponent + WIDE_MAGNITUDE,
         (int64_t)exponents[row] + magnitude((double)size_of(x)), nonzero);
}

static void solve_rows(struct wide_sweep *s, struct wide_column *columns, int64_t count,
                       double *exponents)
{
    const struct triangle *t = s->t;
    for (int64_t c = 0; c < count; c++) {
        const struct block b = columns[c].x;
        gather(&s->sum[c], 0, s->rows, entry(b, s->first, 0), b.row_step, false);
        s->kernels->widen(1, &s->sum[c]);
        for (int i = 0; i < WIDE_ROWS; i++)
            s->sum[c].exponent[i] -= (double)columns[c].exponent;
    }

    for (int64_t k = 0; k < s->first; k += WIDE_ROWS) {
        if (!load_block(s, k, WIDE_ROWS))
            continue;
        for (int64_t c = 0; c < count; c++) {
            struct wide_number x[WIDE_ROWS];
            for (int i = 0; i < WIDE_ROWS; i++)
                x[i] = solved_entry(columns[c].x, exponents + c * t->order, k + i);
            s->kernels->wide_update(&s->sum[c], WIDE_ROWS, s->a, x);
        }
    }

    const bool coupled = load_block(s, s->first, s->rows - 1);
    for (int64_t i = 0; i < s->rows; i++) {
        double diagonal[PARTS] = {1};
        for (int part = 0; part < PARTS && !t->unit; part++)
            diagonal[part] = (double)const_entry(t->entries, s->first + i, s->first + i)[part];
        const struct wide_number pivot = widened(diagonal, 0);
        for (int64_t c = 0; c < count; c++) {
            finish_row(s, &s->sum[c], i, &pivot, &columns[c], exponents + c * t->order);
            const struct wide_number x =
                solved_entry(columns[c].x, exponents + c * t->order, s->first + i);
            if (coupled && i + 1 < s->rows)
                s->kernels->wide_update(&s->sum[c], 1, &s->a[i], &x);
        }
    }
}

void TYPED(wide_solve)(const struct triangle *t, struct wide_column *columns, int64_t count,
                       double *exponents)
{
    struct wide_sweep s;
    s.kernels = chosen_kernels();
    s.t = t;
    for (int64_t c = 0; c < count; c++)
        columns[c].seen = (struct magnitudes){MAGNITUDE_OF_ZERO, MAGNITUDE_OF_ZERO,
                                              -MAGNITUDE_OF_ZERO, -MAGNITUDE_OF_ZERO};

    for (s.first = 0; s.first < t->order && count > 0; s.first += WIDE_ROWS) {
        s.rows = smaller(WIDE_ROWS, t->order - s.first);
        solve_rows(&s, columns, count, exponents);
    }

    for (int64_t c = 0; c < count; c++) {
        const int64_t exponent = fitting_exponent(columns[c].seen.largest_x);
        for (int64_t i = 0; i < t->order; i++)
            shift_entry(entry(columns[c].x, i, 0),
                        shift_by((int64_t)exponents[c * t->order + i] + exponent));
        columns[c].exponent = exponent;
    }
}
