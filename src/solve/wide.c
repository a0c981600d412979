#include "solve/wide.h"

#include "kernels/kernels.h"
#include "pivot.h"
#include "wide_number.h"

/* Even millions of terms this far below the largest add less than a roundoff. */
enum { NEGLIGIBLE_BITS = DIGITS + 32 };

/* A block of WIDE_ROWS rows being solved. Solved rows keep their parts in x, and their exponents
 * in `exponents`. */
struct wide_sweep {
    const struct kernels *kernels;
    const struct triangle *t;
    int64_t first, rows;
    double reach; /* an x matters to a sum only if that is at most this many bits larger */
    struct wide_vector a[WIDE_ROWS]; /* the columns of one block of T */
    struct wide_vector sum[WIDE_GROUP];
};

INLINE struct wide_number widened(const double part[PARTS], double exponent)
{
    struct wide_number w = {{part[0]}, 0};
    w.part[PARTS - 1] = part[PARTS - 1];
    w.exponent = exponent + split_exponent(&w.part[0], &w.part[PARTS - 1]);
    return w;
}

/* Loads the entries left of the diagonal in a block of columns. Returns false if they are zero. */
static bool load_block(struct wide_sweep *s, int64_t column)
{
    const bool diagonal = column == s->first;
    const struct wide_source block = {const_block_from(s->t->entries, s->first, column), s->rows,
                                      diagonal ? s->rows - 1 : WIDE_ROWS, diagonal,
                                      s->t->conjugate};
    return s->kernels->widen(&block, s->a);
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
static struct wide_number finish_row(const struct wide_sweep *s, const struct wide_vector *sum,
                                     int64_t i, const struct wide_number *pivot,
                                     struct wide_column *column, double *exponents)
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
    return solved_entry(column->x, exponents, row);
}

static bool is_negligible(const struct wide_sweep *s, const struct wide_vector *sum,
                          const double exponents[WIDE_ROWS])
{
    double largest_x = exponents[0];
#pragma omp simd reduction(max : largest_x)
    for (int i = 0; i < WIDE_ROWS; i++)
        largest_x = double_max(largest_x, exponents[i]);
    for (int64_t i = 0; i < s->rows; i++)
        if (sum->exponent[i] <= largest_x + s->reach)
            return false;
    return true;
}

/* A solution that needs wide arithmetic mostly grows so fast that only the nearest blocks count. */
static void subtract_solved_block(struct wide_sweep *s, int64_t k,
                                  const struct wide_column *columns, int64_t count,
                                  const double *exponents)
{
    bool loaded = false;
    for (int64_t c = 0; c < count; c++, exponents += s->t->order) {
        if (is_negligible(s, &s->sum[c], exponents + k))
            continue;
        if (!loaded && !load_block(s, k))
            return;
        loaded = true;
        struct wide_number x[WIDE_ROWS];
        for (int i = 0; i < WIDE_ROWS; i++)
            x[i] = solved_entry(columns[c].x, exponents, k + i);
        s->kernels->wide_update(&s->sum[c], WIDE_ROWS, s->a, x);
    }
}

static void solve_rows(struct wide_sweep *s, struct wide_column *columns, int64_t count,
                       double *exponents)
{
    const struct triangle *t = s->t;
    for (int64_t c = 0; c < count; c++) {
        const struct wide_source b = {.entries = as_const(block_from(columns[c].x, s->first, 0)),
                                      .rows = s->rows,
                                      .columns = 1};
        (void)s->kernels->widen(&b, &s->sum[c]);
        for (int i = 0; i < WIDE_ROWS; i++)
            s->sum[c].exponent[i] -= (double)columns[c].exponent;
    }

    for (int64_t k = s->first - WIDE_ROWS; k >= 0; k -= WIDE_ROWS)
        subtract_solved_block(s, k, columns, count, exponents);

    const bool coupled = load_block(s, s->first);
    for (int64_t i = 0; i < s->rows; i++) {
        double diagonal[PARTS] = {1};
        for (int part = 0; part < PARTS && !t->unit; part++)
            diagonal[part] = (double)const_entry(t->entries, s->first + i, s->first + i)[part];
        const struct wide_number pivot = widened(diagonal, 0);
        for (int64_t c = 0; c < count; c++) {
            const struct wide_number x =
                finish_row(s, &s->sum[c], i, &pivot, &columns[c], exponents + c * t->order);
            if (coupled && i + 1 < s->rows)
                s->kernels->wide_update(&s->sum[c], 1, &s->a[i], &x);
        }
    }
}

void TYPED(wide_solve)(const struct triangle *t, real largest, struct wide_column *columns,
                       int64_t count, double *exponents)
{
    struct wide_sweep s;
    s.kernels = chosen_kernels();
    s.t = t;
    s.reach = (double)(magnitude((double)largest) + NEGLIGIBLE_BITS);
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
