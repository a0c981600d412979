/* Symmetric indefinite factors: pivots that are illegal, singular, or at the ends of the range. */
#define BLATRS_LAPACK_INDEFINITE
#include "blatrs_lapack.h"

#include "../support/estimate.h"
#include "../support/random.h"
#include "../support/tap.h"
#include "../support/trial.h"

#include <string.h>

enum { N = 4 };

static struct trial identity_factors(const struct precision *p, int variant, int64_t order,
                                     int64_t columns)
{
    bool cholesky;
    struct trial t = {new_system(p, variant_for(INDEFINITE, variant, &cholesky), order, columns, 1),
                      .has_factors = true};
    t.product = (struct product){.indefinite = allocate(order, sizeof(int32_t)),
                                 .hermitian = p->is_complex && variant & 4};
    set_triangle(&t.s, 1, 0);
    set_all_b(&t.s, 1);
    for (int64_t k = 0; k < order; k++)
        set_indefinite_pivot(&t.s, &t.product, k, (struct indefinite_pivot){1, k});
    return t;
}

static bool refuses(const struct precision *p, int variant, const int32_t pivots[N],
                    bool in_drop_in)
{
    struct trial t = identity_factors(p, variant, N, 2);
    memcpy(t.product.indefinite, pivots, N * sizeof *pivots);
    const struct condition c = true_condition(&(struct trial){t.s});
    struct answer native = solve_product(&t.s, &t.product, 1), fresh = new_answer(&t.s);
    fresh.result = -7;
    bool passed = same_bits(&t.s, &native, &fresh) && estimate_trial(NULL, &t, &c, 1).result == -6;
    if (in_drop_in) {
        struct answer dropped = solve_by_lapack(drop_in, &t);
        struct condition with_norm = c;
        put_real(p, with_norm.anorm, 0, 1);
        fresh.result = -6;
        passed &= same_bits(&t.s, &dropped, &fresh) &&
                  estimate_trial(drop_in, &t, &with_norm, 1).result == -5;
        free_answer(&dropped);
    }
    free_answer(&native);
    free_answer(&fresh);
    free_trial(&t);
    return passed;
}

static bool refuses_illegal_pivots(const struct precision *p)
{
    static const int32_t never[][N] = {
        {1, 0, 3, 4},   {1, 2, 3, 5},    {1, -2, 3, 4},  {1, 2, 3, -4},
        {-2, -3, 3, 4}, {-3, -3, -3, 4}, {-5, -5, 3, 4}, {INT32_MIN, INT32_MIN, 3, 4}};
    bool passed = true;
    for (int variant = 0; variant < 8; variant += 2) {
        const bool upper = !(variant & 2);
        for (int i = 0; i < COUNT(never); i++)
            passed &= refuses(p, variant, never[i], true);
        passed &= refuses(p, variant, (int32_t[]){1, upper ? 3 : 1, 3, 4}, false) &&
                  refuses(p, variant, (int32_t[]){1, upper ? -3 : -2, upper ? -3 : -2, 4}, false);
    }
    return passed;
}

/* An interchange with a row that has been divided already. The values are reference LAPACK's. */
static bool takes_earlier_rows(void)
{
    const double a[] = {2, 0, NAN, 10}, anorm = 10;
    const int32_t n = 2, pivots[] = {1, 1};
    double b[] = {1, 2}, rcond, work[4];
    int32_t info[2], more_work[2];
    dsytrs_("L", &n, &(int32_t){1}, a, &n, pivots, b, &n, &info[0]);
    dsycon_("L", &n, a, &n, pivots, &anorm, &rcond, work, more_work, &info[1]);
    return info[0] == 0 && b[0] == 0.05 && b[1] == 2 && info[1] == 0 && rcond == 0.1;
}

static bool passes_all(struct trial t, int expected)
{
    uint64_t random = 1;
    struct answer answer = solve_product(&t.s, &t.product, 1);
    bool passed = answer.result == expected || tap_fail("the result is %d", answer.result);
    passed = passed && (t.s.order > 64 || passes_estimates(&t)) && passes_trial(&t, 2, 2, &random);
    t.unscaled = true;
    passed = passed && passes_trial(&t, 2, 2, &random);
    free_answer(&answer);
    free_trial(&t);
    return passed;
}

static void set_block(const struct trial *t, int64_t k, int64_t other, number a, number below,
                      number c)
{
    set_indefinite_pivot(&t->s, &t->product, k, (struct indefinite_pivot){2, other});
    set_coefficient(&t->s, k, k, a);
    set_coefficient(&t->s, k + 1, k, below);
    set_coefficient(&t->s, k + 1, k + 1, c);
}

/* The rounded determinant is zero in each case. */
static bool tells_singular_blocks(const struct precision *p, int variant)
{
    const long double ulp = 2 * p->roundoff, huge = scaled(1, p->highest - 3),
                      tiny = 4 * p->smallest;
    const struct {
        long double a, below, c;
        int result;
    } blocks[] = {{1, 1 + ulp, 1 + 2 * ulp, BLATRS_OK},
                  {2 + 2 * ulp, 1 + ulp, (1 + ulp) / 2, BLATRS_SINGULAR},
                  {tiny, tiny, -tiny, BLATRS_OK},
                  {0, tiny, huge, BLATRS_OK},
                  {tiny, 0, tiny, BLATRS_OK},
                  {huge, huge, huge, BLATRS_SINGULAR},
                  {0, 0, 1, BLATRS_SINGULAR},
                  {0, 0, 0, BLATRS_SINGULAR}};
    bool passed = true;
    for (int i = 0; i < 2 * COUNT(blocks); i++) {
        struct trial t = identity_factors(p, variant, N, 1 + i % 2 * 8);
        set_block(&t, 1, 3, blocks[i / 2].a, blocks[i / 2].below, blocks[i / 2].c);
        set_coefficient(&t.s, 3, 1, 0.5L);
        set_coefficient(&t.s, 2, 0, -3);
        passed &= passes_all(t, blocks[i / 2].result) || tap_fail("block %d", i / 2);
    }
    return passed;
}

/* The rows after a zero pivot do not depend on it, even where they leave the range on the way. */
static bool keeps_rows_after_zero_pivot(const struct precision *p, int variant)
{
    bool passed = true;
    for (int way = -1; way <= 1; way++) {
        struct trial t = identity_factors(p, variant, 20, 3);
        const long double far = scaled(1, way * p->highest * 3 / 4);
        set_coefficient(&t.s, 2, 2, 0);
        for (int64_t c = 0; c < 3; c++) {
            set_b(&t.s, 0, c, far);
            set_b(&t.s, 9, c, 0);
        }
        set_coefficient(&t.s, 9, 0, far);
        set_coefficient(&t.s, 9, 9, far);
        passed &= passes_all(t, BLATRS_SINGULAR);
    }
    return passed;
}

/* Along a chain with complex ends, the imaginary parts of D decay through underflow. */
static bool takes_fading_parts(const struct precision *p, int variant, int64_t order,
                               int64_t columns)
{
    struct trial t = identity_factors(p, variant, order, columns);
    for (int64_t k = 0; k + 2 < order; k += 3) {
        const long double part = scaled(1.25L, -(p->highest * 5 / 4) * k / order);
        set_block(&t, k, k + 1, make_number(k % 2 ? 0.3L : 0, part), make_number(-1, part / 3),
                  make_number(-0.4L, part * 7));
        set_coefficient(&t.s, k + 2, k + 2, make_number(3, part));
        set_coefficient(&t.s, k + 2, k, 0.5L);
    }
    return passes_all(t, BLATRS_OK);
}

/* Once the block is scaled, one part of an entry is subnormal, and nearly as large as the other. */
static bool keeps_subnormal_part(const struct precision *p, int64_t order, int64_t columns)
{
    struct trial t = identity_factors(p, 2, order, columns);
    const long double normal = p->smallest / (2 * p->roundoff);
    set_block(&t, order - 2, order - 1, make_number(3072 * normal / 2, 896 * normal), 1024, 0);
    set_coefficient(&t.s, order - 1, 0, 0.5L);
    set_all_b(&t.s, 0);
    for (int64_t c = 0; c < columns; c++)
        set_b(&t.s, order - 1, c, 0x1p60L);
    return passes_all(t, BLATRS_OK);
}

/* A part underflows in the numerator of a block, though not in its quotient. */
static bool keeps_part_of_numerator(const struct precision *p, int64_t order, int64_t columns)
{
    const long double small = scaled(1, -p->highest / 4), part = scaled(1, 8 - p->highest);
    struct trial t = identity_factors(p, 2, order, columns);
    set_block(&t, 1, 2, 0, small, small * small);
    for (int64_t c = 0; c < columns; c++) {
        set_b(&t.s, 1, c, make_number(1, part));
        set_b(&t.s, 2, c, 0);
    }
    struct answer answer = solve_product(&t.s, &t.product, 1);
    const number x = solution(&t.s, &answer, 1, 0);
    const bool passed = x == make_number(-1, -part) || tap_fail("%La%+Lai", creall(x), cimagl(x));
    free_answer(&answer);
    return passes_all(t, BLATRS_OK) && passed;
}

/* ANORM = 1 is how a caller asks for the norm of the inverse alone. */
static bool gives_zero_for_any_norm(void)
{
    const float a[] = {1e-30F, NAN, 1e10F, 1}, norms[] = {1, 2, 1e20F};
    const int32_t n = 2, pivots[] = {1, 2};
    bool passed = true;
    for (int i = 0; i < COUNT(norms); i++) {
        float rcond, work[4];
        int32_t info, more_work[2];
        ssycon_("U", &n, a, &n, pivots, &norms[i], &rcond, work, more_work, &info);
        passed &= info == 0 && rcond == 0;
    }
    return passed;
}

/* L takes a row down into underflow, and D or L^T brings it back up. Every pivot but the first has
 * order 2, so that each edge of a tile would cut one. */
static bool crosses_valleys(const struct precision *p, int variant, int64_t order, int64_t columns,
                            int depth)
{
    struct trial t = identity_factors(p, variant, order, columns);
    const long double down = scaled(1, -p->highest * depth / 8);
    set_all_b(&t.s, 0);
    for (int64_t c = 0; c < columns; c++)
        set_b(&t.s, 0, c, c % 2 ? 1 : scaled(1, p->omega));
    for (int64_t k = 1; k + 1 < order; k += 2)
        set_block(&t, k, k + 1, 0, k + 2 < order ? 1 : down, 0);
    set_coefficient(&t.s, 1, 0, down);
    set_coefficient(&t.s, 3, 1, down);
    set_coefficient(&t.s, order - 1, 3, down);
    set_coefficient(&t.s, order - 2, 5, 1 / down);
    return passes_all(t, BLATRS_OK);
}

/* D alone takes a row into underflow, and the transpose of L brings it back. */
static bool crosses_valley_in_d(const struct precision *p, int64_t order, int64_t columns)
{
    const long double far = scaled(1, p->highest * 3 / 4), small = scaled(1, -p->highest * 3 / 8);
    struct trial t = identity_factors(p, 2, order, columns);
    set_all_b(&t.s, 0);
    for (int64_t c = 0; c < columns; c++)
        set_b(&t.s, order - 1, c, small);
    set_coefficient(&t.s, order - 1, order - 1, far);
    set_coefficient(&t.s, order - 1, 0, scaled(1, p->highest * 3 / 8));
    return passes_all(t, BLATRS_OK);
}

/* Somewhere along the slope the sum of a block's rows overflows, although none of them does. */
static bool climbs_to_overflow(const struct precision *p, int variant)
{
    bool passed = true;
    for (int bits = p->highest * 11 / 32 - 4; bits < p->highest * 11 / 32 + 3; bits++) {
        struct trial t = identity_factors(p, variant, 40, 1);
        set_all_b(&t.s, 0);
        set_b(&t.s, 0, 0, 1);
        set_b(&t.s, 38, 0, p->smallest);
        set_coefficient(&t.s, 39, 38, 0.3L);
        set_coefficient(&t.s, 1, 0, scaled(1.5L, bits));
        set_coefficient(&t.s, 1, 1, scaled(1, bits));
        set_coefficient(&t.s, 12, 1, scaled(1, -bits));
        set_coefficient(&t.s, 13, 12, 1);
        passed &= passes_all(t, BLATRS_OK);
    }
    return passed;
}

int main(void)
{
    EACH_PRECISION (p) {
        bool tells = true, crosses = true;
        for (int variant = 0; variant < (p->is_complex ? 8 : 4); variant += 2) {
            tells &= tells_singular_blocks(p, variant);
            for (int depth = 3; depth < 8; depth++)
                crosses &= crosses_valleys(p, variant, 9, 1, depth) &&
                           crosses_valleys(p, variant, 131, 1, depth) &&
                           crosses_valleys(p, variant, 131, 5, depth);
        }
        tap_ok(refuses_illegal_pivots(p), "%c: illegal pivots", p->letter);
        tap_ok(tells, "%c: only an exactly singular block is singular", p->letter);
        tap_ok(climbs_to_overflow(p, 0) && climbs_to_overflow(p, 2), "%c: rows whose sum overflows",
               p->letter);
        tap_ok(keeps_rows_after_zero_pivot(p, 0) && keeps_rows_after_zero_pivot(p, 2),
               "%c: the rows after a zero pivot", p->letter);
        tap_ok(crosses_valley_in_d(p, 3, 2) && crosses_valley_in_d(p, 3, 5) &&
                   crosses_valley_in_d(p, 130, 5),
               "%c: a valley in D", p->letter);
        tap_ok(crosses, "%c: valleys across L, D and its transpose", p->letter);
        if (!p->is_complex)
            continue;
        tap_ok(keeps_subnormal_part(p, 20, 5) && keeps_subnormal_part(p, 129, 4) &&
                   keeps_subnormal_part(p, 129, 5) && keeps_subnormal_part(p, 257, 5),
               "%c: a subnormal part in a scaled block", p->letter);
        tap_ok(keeps_part_of_numerator(p, 3, 1) && keeps_part_of_numerator(p, 3, 5) &&
                   keeps_part_of_numerator(p, 60, 5) && keeps_part_of_numerator(p, 130, 5),
               "%c: a part that underflows in a numerator", p->letter);
        tap_ok(takes_fading_parts(p, 0, 60, 1) && takes_fading_parts(p, 2, 200, 9) &&
                   takes_fading_parts(p, 4, 200, 1) && takes_fading_parts(p, 6, 60, 9),
               "%c: pivots whose imaginary parts fade", p->letter);
    }
    tap_ok(takes_earlier_rows(), "the drop-in takes any pivots that LAPACK can solve with");
    tap_ok(gives_zero_for_any_norm(), "an rcond that underflows is 0, whatever ANORM is");
    return tap_done();
}
