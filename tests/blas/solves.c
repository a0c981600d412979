/* The BLAS drop-in: seeded systems through every tier, and what only its interface has. */
#include "../support/blas.h"
#include "../support/oracle.h"
#include "../support/random.h"
#include "../support/tap.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static bool passes_scripts(const struct precision *p, int64_t count, int64_t order, int64_t columns)
{
    uint64_t random = (uint64_t)(setting("BLATRS_TEST_SEED", 0) + order);
    bool passed = true;
    for (int64_t i = 0; i < count && passed; i++) {
        uint8_t room[LONGEST_SCRIPT];
        const struct script whole = random_script(room, &random);
        struct script s = whole;
        struct trial t = scripted_blas_trial(&s, p, order, columns);
        passed = passes_trial(&t, 2, 2, &random) || print_script(whole);
        free_trial(&t);
    }
    return passed;
}

static struct system diagonal_system(const struct precision *p, int variant, int64_t order,
                                     int64_t columns, number pivot, number b, number alpha)
{
    struct system s = new_system(p, variant_number(variant), order, columns, 1);
    set_triangle(&s, pivot, 0);
    set_all_b(&s, b);
    s.alpha = allocate(1, p->size);
    put(p, s.alpha, 0, alpha);
    return s;
}

/* It frees the system. */
static bool gives_throughout(struct system s, number expected)
{
    struct answer answer = solve_by_fortran_blas(blas_drop_in, &s);
    bool passed = true;
    for (int64_t k = 0; k < s.order * s.columns && passed; k++) {
        const number x = solution(&s, &answer, k % s.order, k / s.order);
        const bool has_negative_zero =
            (creall(x) == 0 && signbit(creall(x))) || (cimagl(x) == 0 && signbit(cimagl(x)));
        passed = (x == expected && !has_negative_zero) ||
                 (isnan(creall(x)) && isnan(creall(expected))) ||
                 tap_fail("an entry is %La%+Lai", creall(x), cimagl(x));
    }
    if (!passed)
        describe_system(&s);
    free_answer(&answer);
    free_system(&s);
    return passed;
}

/* Between them they take every tier. */
static const int shapes[][2] = {{1, 1}, {3, 2}, {40, 1}, {40, 9}, {300, 3}, {720, 70}};

static bool multiplies_by_alpha(const struct precision *p, number b, number alpha, number expected)
{
    bool passed = true;
    for (int i = 0; i < COUNT(shapes) && passed; i++)
        passed = gives_throughout(diagonal_system(p, i, shapes[i][0], shapes[i][1], 1, b, alpha),
                                  expected);
    return passed;
}

static bool keeps_lesser_part_of_alpha(const struct precision *p)
{
    const long double far = scaled(1, p->highest * 3 / 4), near = scaled(1, p->highest / 2);
    const number alphas[] = {make_number(far, 1 / far), make_number(3 * p->smallest, 4),
                             make_number(far, 1)};
    return multiplies_by_alpha(p, 1, alphas[0], alphas[0]) &&
           multiplies_by_alpha(p, 1, alphas[1], alphas[1]) &&
           multiplies_by_alpha(p, 1 / near, alphas[2], alphas[2] / near);
}

/* The imaginary part of x0 underflows in inv(A) b, and is most of what cancellation leaves of the
 * last entry. */
static bool keeps_lesser_part_of_quotient(const struct precision *p)
{
    static const int sizes[][2] = {{2, 1}, {2, 2}, {3, 5}, {40, 1}, {40, 9}, {200, 1}, {200, 9}};
    const long double pivot = scaled(1, p->highest / 4), alpha = scaled(1, p->highest / 2),
                      part = scaled(1, 8 - p->highest), rest = scaled(1, -p->highest / 2);
    bool passed = true;
    for (int i = 0; i < COUNT(sizes) && passed; i++) {
        struct system s =
            diagonal_system(p, 1, sizes[i][0], sizes[i][1], 1, make_number(1, 1), alpha);
        set_coefficient(&s, 0, 0, pivot);
        set_coefficient(&s, s.order - 1, 0, pivot * pivot * pivot);
        for (int64_t c = 0; c < s.columns; c++) {
            set_b(&s, 0, c, make_number(1, part));
            set_b(&s, s.order - 1, c, make_number(pivot * pivot, rest));
        }
        struct answer answer = solve_by_fortran_blas(blas_drop_in, &s);
        const number expected = make_number(0, alpha * (rest - pivot * pivot * part));
        passed = size_of(solution(&s, &answer, s.order - 1, 0) - expected) <=
                     2 * p->roundoff * size_of(expected) ||
                 tap_fail("%d x %d", sizes[i][0], sizes[i][1]);
        free_answer(&answer);
        free_system(&s);
    }
    return passed;
}

/* x is so small that the lesser part of alpha must not meet it before the exponent of alpha does.
 */
static bool keeps_lesser_part_of_product(const struct precision *p)
{
    const long double pivot = scaled(1, p->highest * 29 / 32);
    const number alpha = make_number(scaled(1, p->highest - 8), scaled(1, p->highest * 9 / 16));
    bool passed = true;
    for (int i = 0; i < COUNT(shapes) && passed; i++)
        passed = gives_throughout(
            diagonal_system(p, i, shapes[i][0], shapes[i][1], pivot, 1, alpha), alpha / pivot);
    for (int64_t columns = 1; columns < 10 && passed; columns += 8) {
        const int64_t order = p->is_single ? 160 : 200, slope = p->is_single ? 1 : 6;
        const number near_one = make_number(1, scaled(1, -p->highest * 5 / 16));
        const long double first = scaled(1, p->highest * 21 / 32);
        struct system s = diagonal_system(p, 1, order, columns, 1, 0, near_one);
        for (int64_t i = 1; i < order; i++)
            set_coefficient(&s, i, i - 1, -scaled(1, -slope));
        set_b(&s, 0, 0, first);
        struct answer answer = solve_by_fortran_blas(blas_drop_in, &s);
        passed =
            solution(&s, &answer, order - 1, 0) == near_one * scaled(first, -slope * (order - 1));
        free_answer(&answer);
        free_system(&s);
    }
    return passed;
}

static bool ignores_overflowing_neighbour(const struct precision *p)
{
    struct system s = diagonal_system(p, 1, 9, 2, 3, make_number(0.7L, 0.1L),
                                      make_number(1.234567e20L, 7.654321e19L));
    for (int64_t i = 0; i < s.order; i++)
        set_b(&s, i, 1, make_number(1 / (long double)(i + 3), 1 / (long double)(i + 7)));
    struct answer before = solve_by_fortran_blas(blas_drop_in, &s);
    set_b(&s, 0, 0, scaled(1, p->omega - 4));
    struct answer after = solve_by_fortran_blas(blas_drop_in, &s);
    bool passed = true;
    for (int64_t i = 0; i < s.order; i++)
        passed &= solution(&s, &before, i, 1) == solution(&s, &after, i, 1);
    free_answer(&before);
    free_answer(&after);
    free_system(&s);
    return passed;
}

static bool gives_no_negative_zero(const struct precision *p)
{
    const long double tiny = scaled(1, -p->highest * 3 / 4);
    return multiplies_by_alpha(p, 0, -1, 0) && multiplies_by_alpha(p, -tiny, tiny, 0) &&
           multiplies_by_alpha(p, -tiny, p->smallest, 0);
}

/* Either alpha b or inv(A) b is far out of range, but the answer is not. */
static bool keeps_answer_in_range(const struct precision *p)
{
    bool passed = true;
    for (int i = 0; i < 4 * COUNT(shapes) && passed; i++) {
        const long double far = scaled(1, (i % 2 ? -1 : 1) * (int64_t)(p->highest * 3 / 4));
        const int *shape = shapes[i / 4];
        passed = gives_throughout(i & 2 ? diagonal_system(p, i * 7 % NON_UNIT_VARIANTS, shape[0],
                                                          shape[1], far, far, 3 * far)
                                        : diagonal_system(p, i * 7 % NON_UNIT_VARIANTS, shape[0],
                                                          shape[1], 1 / far, far, 3 / far),
                                  3 * far);
    }
    return passed;
}

/* A lone column can hold a subnormal number exactly, until the digits of alpha multiply it. */
static bool keeps_digits_of_alpha(const struct precision *p)
{
    bool passed = true;
    for (int peak = 0; peak < p->highest / 2 && passed; peak += p->highest / 32) {
        struct system s =
            diagonal_system(p, 1, 133, 1, 1, scaled(1, peak), scaled(0.7L, p->highest / 3));
        set_b(&s, 0, 0, p->smallest);
        struct answer answer = solve_by_fortran_blas(blas_drop_in, &s);
        passed = has_ieee_values(&s, NULL, &answer);
        free_answer(&answer);
        free_system(&s);
    }
    return passed;
}

static bool clears_b(const struct precision *p)
{
    bool passed = true;
    for (int variant = 0; variant < VARIANTS && passed; variant++)
        passed = gives_throughout(diagonal_system(p, variant, 5, 3, NAN, NAN, 0), 0);
    return passed;
}

static bool conjugates_without_transposing(const struct precision *p)
{
    struct system s = diagonal_system(p, 1, 2, 1, 1, 1, 1);
    set_coefficient(&s, 1, 0, make_number(0, 1));
    CALL_LAPACK(blas_drop_in(p, "trsv"), "L", "R", "N", INTEGER(2), s.a, INTEGER(s.lda), s.b,
                INTEGER(1));
    const bool passed = get(p, s.b, 1) == make_number(1, 1);
    free_system(&s);
    return passed;
}

static void *solve_in_thread(void *s)
{
    struct answer *answer = allocate(1, sizeof *answer);
    *answer = solve_by_fortran_blas(blas_drop_in, s);
    return answer;
}

/* A thread of 128 KB has about this much left beside OpenBLAS's thread-local storage. */
enum { SMALL_STACK = 64 * 1024 };

static bool solves_on_small_stack(const struct precision *p, const pthread_attr_t *small)
{
    static const int sizes[][2] = {{8, 8}, {60, 60}, {200, 40}, {400, 1}, {800, 70}};
    bool passed = true;
    for (int i = 0; i < COUNT(sizes) && passed; i++) {
        struct system s = diagonal_system(p, 1, sizes[i][0], sizes[i][1], 2, 1, 3);
        set_triangle(&s, 2, 0x1p-10L);
        pthread_t thread;
        void *answer = NULL;
        passed = pthread_create(&thread, small, solve_in_thread, &s) == 0 &&
                 pthread_join(thread, &answer) == 0 && has_ieee_values(&s, NULL, answer);
        if (answer)
            free_answer(answer);
        free(answer);
        free_system(&s);
    }
    return passed;
}

int main(void)
{
    const int64_t count = setting("BLATRS_TEST_SYSTEMS", 48);
    pthread_attr_t small;
    bool has_small_threads =
        pthread_attr_init(&small) == 0 && pthread_attr_setstacksize(&small, SMALL_STACK) == 0;
#if defined(__SANITIZE_ADDRESS__) || !defined(__OPTIMIZE__)
    has_small_threads = false;
#endif
    EACH_PRECISION (p) {
        if (has_small_threads)
            tap_ok(solves_on_small_stack(p, &small), "%c: on a small stack", p->letter);
        else
            tap_skip("on a small stack", "this system or this build needs larger ones");
        tap_ok(passes_scripts(p, 8 * count, 40, 70), "%c: small systems", p->letter);
        tap_ok(passes_scripts(p, count / 2, 800, 260), "%c: large systems", p->letter);
        tap_ok(keeps_answer_in_range(p), "%c: an alpha far from 1", p->letter);
        tap_ok(keeps_digits_of_alpha(p), "%c: alpha times a subnormal", p->letter);
        tap_ok(clears_b(p), "%c: a zero alpha clears B, whatever A and B hold", p->letter);
        tap_ok(gives_throughout(diagonal_system(p, 0, 5, 3, 1, 1, NAN), NAN),
               "%c: a NaN in alpha shows", p->letter);
        tap_ok(gives_no_negative_zero(p), "%c: no zero is negative", p->letter);
        if (!p->is_complex)
            continue;
        tap_ok(keeps_lesser_part_of_alpha(p), "%c: an alpha with distant parts", p->letter);
        tap_ok(keeps_lesser_part_of_quotient(p), "%c: alpha lifts a part out of underflow",
               p->letter);
        tap_ok(keeps_lesser_part_of_product(p), "%c: the lesser part of alpha meets a tiny x",
               p->letter);
        tap_ok(ignores_overflowing_neighbour(p), "%c: alpha overflows in another column",
               p->letter);
        tap_ok(conjugates_without_transposing(p), "%c: OpenBLAS's TRANS = R", p->letter);
    }
    return tap_done();
}
