/* Entries that underflow can hide: each system is moved down the matrix, and given to every routine
 * in every variant. A is the identity, and b zero, but for the entries that are named. Exponents
 * are for double precision, and shrink with the range in single. */
#include "../support/latrs.h"
#include "../support/oracle.h"
#include "../support/tap.h"

#include <inttypes.h>
#include <stdlib.h>

/* sign 2^exponent, in column -1 if it is in b. */
struct named_entry {
    int row, column, sign, exponent, single_exponent;
};

static const struct hidden_entry {
    const char *name;
    int order;
    struct named_entry x, entries[10];
} cases[] = {
    {"a subnormal b over a subnormal pivot",
     65,
     {1, 0, 1, 0, 0},
     {{1, 1, 1, -1024, -128}, {0, -1, 1, -352, -44}, {1, -1, 1, -1024, -128}}},
    {"a valley after a hill",
     34,
     {33, 0, 1, 0, 0},
     {{1, 0, -1, 400, 100},
      {2, 1, -1, 1000, 125},
      {2, 2, 1, 1000, 125},
      {30, 29, -1, -900, -120},
      {31, 30, -1, -900, -120},
      {32, 31, -1, 900, 120},
      {33, 32, -1, 900, 120},
      {29, -1, 1, 0, 0}}},
    {"a valley beside terms that cancel",
     5,
     {4, 0, 1, -800, -120},
     {{1, 0, -1, 60, 30},
      {4, 0, -1, 60, 30},
      {4, 1, 1, 0, 0},
      {3, 2, -1, -900, -120},
      {4, 3, -1, -900, -120},
      {4, 4, 1, -1000, -120},
      {2, -1, 1, 0, 0}}},
    {"a valley that ends in one of two terms that cancel",
     5,
     {4, 0, 1, -800, -120},
     {{1, 0, -1, -900, -120},
      {3, 1, -1, -900, -120},
      {3, 2, -1, 60, 30},
      {4, 2, 1, 60, 30},
      {4, 3, -1, 0, 0},
      {4, 4, 1, -1000, -120},
      {0, -1, 1, 0, 0}}},
    {"the least b, in a doubt that only the highest exponent settles",
     6,
     {0, 0, 1, -1074, -149},
     {{1, 0, -1, -900, -120},
      {2, 1, -1, -900, -120},
      {4, 3, -1, 900, 95},
      {5, 4, -1, 900, 95},
      {0, -1, 1, -1074, -149}}},
};

enum routine_kind { TRIANGLE, BAND, SHIFTED, LU, ROUTINE_KINDS };

static long double value_of(const struct precision *p, const struct named_entry *e)
{
    return scaled(e->sign, p->is_single ? e->single_exponent : e->exponent);
}

static void set_entries(const struct system *s, const struct hidden_entry *known, int64_t offset)
{
    set_triangle(s, 1, 0);
    set_all_b(s, 0);
    for (const struct named_entry *e = known->entries; e->sign != 0; e++) {
        for (int64_t c = 0; c < s->columns && e->column < 0; c++)
            set_b(s, offset + e->row, c, value_of(s->p, e));
        if (e->column >= 0)
            set_coefficient(s, offset + e->row, offset + e->column, value_of(s->p, e));
    }
}

static bool finds(const struct precision *p, const struct hidden_entry *known,
                  enum routine_kind routine, int variant, int64_t offset, int64_t columns)
{
    bool cholesky;
    const struct variant v = routine == BAND ? lapack_variant(variant % 6)
                             : routine == LU ? first_variant(2 + variant % 4, &cholesky)
                                             : variant_number(variant);
    struct system s = new_system(p, v, offset + known->order + offset / 2, columns, 1);
    struct product product = {.pivots = NULL};
    if (routine == LU) {
        product = new_product(&s, false);
        set_triangle(&product.second, 1, 0);
    }
    set_entries(&s, known, offset);
    if (routine == BAND)
        make_banded(&s, 4, 0);
    if (routine == SHIFTED)
        s.shift = allocate(columns, p->size);
    struct answer answer = routine == LU ? solve_product(&s, &product, 0) : solve(&s, 0);
    const number x = solution(&s, &answer, offset + known->x.row, columns - 1);
    const bool passed = (x == value_of(p, &known->x) ||
                         tap_fail("the entry is %La at offset %" PRId64, creall(x), offset)) &
                        product_keeps_promises(&s, routine == LU ? &product : NULL, &answer);
    free(product.pivots);
    free_answer(&answer);
    free_system(&s);
    return passed;
}

static bool everywhere(const struct precision *p, const struct hidden_entry *known)
{
    static const int shapes[][2] = {{0, 1}, {0, 2}, {0, 33}, {61, 1}, {62, 5}, {254, 1}};
    bool passed = true;
    for (enum routine_kind routine = TRIANGLE; routine < ROUTINE_KINDS; routine++) {
        for (int i = 0; i < NON_UNIT_VARIANTS && passed; i++)
            passed =
                finds(p, known, routine, i, shapes[(i + i / 6) % 6][0], shapes[(i + i / 6) % 6][1]);
        passed = passed && finds(p, known, routine, 1, 254, 1824 / p->size);
    }
    return passed;
}

int main(void)
{
    EACH_PRECISION (p)
        for (int i = 0; i < COUNT(cases); i++)
            tap_ok(everywhere(p, &cases[i]), "%c: %s", p->letter, cases[i].name);
    return tap_done();
}
