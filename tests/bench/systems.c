#include "systems.h"

#include "../support/random.h"
#include "../support/tap.h"

#include <stdlib.h>

static number random_entry(uint64_t *random)
{
    const double re = random_uniform(random, -1, 1);
    return make_number(re, random_uniform(random, -1, 1));
}

/* Visiting the triangle in memory order is several times faster. */
static bool equations_are_contiguous(const struct system *s)
{
    return (s->v.layout == BLATRS_ROW_MAJOR) ^ (s->v.trans != BLATRS_NO_TRANS) ^
           (s->v.side == BLATRS_RIGHT);
}

void fill_b(const struct system *s)
{
    uint64_t random = 2;
    for (int64_t column = 0; column < s->columns; column++)
        for (int64_t i = 0; i < s->order; i++)
            set_b(s, i, column, random_entry(&random));
}

/* Row i is scaled down by i steps, and column j up by j. */
static void make_decay(const struct system *s, long double bits_a_row)
{
    for (int64_t distance = 0; distance < s->order; distance++) {
        const long double factor = exp2l(-bits_a_row * (long double)distance);
        for (int64_t i = distance; i < s->order; i++)
            set_coefficient(s, i, i - distance, factor * coefficient(s, i, i - distance));
        for (int64_t column = 0; column < s->columns; column++)
            set_b(s, distance, column, factor * get(s->p, s->b, b_index(s, distance, column)));
    }
}

struct system timed_system(const struct precision *p, struct variant v, int64_t order,
                           int64_t columns, int64_t padding, enum growth growth)
{
    const struct system s = new_system(p, v, order, columns, padding);
    const bool by_equations = equations_are_contiguous(&s);
    const long double size = growth == GROWTH_EVERY_STEP ? 1 : 1 / (long double)order;
    const long double bits_a_row = 1500.0L / 1024 * p->highest / (long double)order;
    uint64_t random = 1;
    for (int64_t line = 0; line < order; line++)
        for (int64_t k = by_equations ? 0 : line; k < (by_equations ? line : order); k++)
            set_coefficient(&s, by_equations ? line : k, by_equations ? k : line,
                            size * random_entry(&random));
    for (int64_t i = 0; i < order; i++) {
        const number pivot = 1.5 + random_entry(&random) / 2;
        set_coefficient(
            &s, i, i, growth == GROWTH_EVERY_STEP ? scaled_number(pivot, -p->highest / 2) : pivot);
        if (growth == STEADY_GROWTH && i > 0)
            set_coefficient(&s, i, i - 1, -pivot * exp2l(bits_a_row));
    }
    fill_b(&s);
    if (growth == STEADY_DECAY || growth == VALLEY)
        make_decay(&s, growth == VALLEY ? 3 * bits_a_row : bits_a_row);
    for (int64_t i = order / 2; i < order && growth == VALLEY; i++)
        set_coefficient(&s, i, i - 1, -coefficient(&s, i, i) * exp2l(3 * bits_a_row));
    return s;
}

void set_unit_columns(const struct system *s)
{
    set_all_b(s, 0);
    for (int64_t column = 0; column < s->columns; column++)
        set_b(s, column * s->order / s->columns, column, 1);
}

struct system with_columns(const struct system *s, int64_t columns)
{
    struct system other = *s;
    other.columns = columns;
    other.ldb = s->order;
    other.b_count = s->order * columns;
    other.b = allocate(other.b_count, s->p->size);
    return other;
}

double flops(const struct system *s)
{
    return (double)s->order * (double)s->order * (double)s->columns * (s->p->is_complex ? 4 : 1);
}

double backward_error(const struct system *s, const struct answer *answer, int64_t first,
                      int64_t count)
{
    struct row {
        number x, residual;
        long double x_size, size;
    } *rows = allocate(s->order, sizeof *rows);
    uint64_t random = 3;
    long double error = 0;
    for (int64_t column = first; column < first + count; column++) {
        const long double weight = random_uniform(&random, 1, 2);
        const long double scale =
            scaled(get_real(s->p, answer->scale, column), answer->exponent[column]);
        bool zero = true;
        for (int64_t i = 0; i < s->order; i++) {
            const number x = weight * solution(s, answer, i, column),
                         b = weight * scale * get(s->p, s->b, b_index(s, i, column));
            rows[i].x += x;
            /* Where x underflows, it cannot be more exact than the subnormals are. */
            rows[i].x_size += size_of(x) + s->p->smallest / s->p->roundoff;
            rows[i].residual += b;
            rows[i].size += size_of(b);
            zero &= x == 0;
        }
        error = zero ? NAN : error;
    }

    const bool by_equations = equations_are_contiguous(s);
    for (int64_t line = 0; line < s->order; line++) {
        for (int64_t k = by_equations ? 0 : line; k < (by_equations ? line + 1 : s->order); k++) {
            const int64_t i = by_equations ? line : k, j = by_equations ? k : line;
            const number a = coefficient(s, i, j);
            rows[i].residual -= times(a, rows[j].x);
            rows[i].size += size_of(a) * rows[j].x_size;
        }
    }
    for (int64_t i = 0; i < s->order; i++) {
        const long double ratio =
            is_finite(rows[i].residual) ? size_of(rows[i].residual) / rows[i].size : NAN;
        error = ratio > error || isnan(ratio) ? ratio : error;
    }
    free(rows);
    return (double)(error / s->p->roundoff);
}
