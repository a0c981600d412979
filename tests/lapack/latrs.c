/* ?LATRS and ?LATRS3, with both sizes of integer. */
#include "../support/latrs.h"
#include "../support/generate.h"
#include "../support/random.h"
#include "../support/tap.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char reported[40]; /* the last call of XERBLA */

/* The tests are compiled with hidden visibility, like the library. */
BLATRS_EXPORT void xerbla_(const char *routine, const int32_t *position, size_t length)
{
    (void)snprintf(reported, sizeof reported, "%.*s %" PRId32, (int)length, routine, *position);
}

static bool has_column_norms(const struct system *s, const void *cnorm)
{
    for (int64_t j = 0; j < s->order; j++) {
        const bool upper = s->v.uplo == BLATRS_UPPER;
        long double sum = 0;
        for (int64_t i = upper ? 0 : j + 1; i < (upper ? j : s->order); i++) {
            const number a = get(s->p, s->a, i + j * s->lda);
            sum += fabsl(creall(a)) + fabsl(cimagl(a));
        }
        const long double given = get_real(s->p, cnorm, j),
                          slack = (long double)(2 * s->order) * s->p->roundoff;
        const bool right = isnan(sum)     ? isnan(given)
                           : isinf(given) ? sum * (1 + slack) > s->p->largest
                                          : isfinite(sum) && fabsl(given - sum) <= slack * sum;
        if (!right)
            return tap_fail("CNORM(%" PRId64 ") is %La, expected %La", j + 1, given, sum);
    }
    return true;
}

static bool check(struct system *s, enum routine routine)
{
    void *cnorm =
        memset(allocate(s->order, s->p->real_size), 0xfe, (size_t)(s->order * s->p->real_size));
    struct answer answer = solve_by_latrs(s, routine, cnorm);
    const bool passed = latrs_keeps_promises(s, &answer) && has_column_norms(s, cnorm);
    free_answer(&answer);
    free(cnorm);
    free_system(s);
    return passed;
}

static bool random_systems(const struct precision *p, enum routine routine)
{
    for (int64_t i = 0; i < setting("BLATRS_TEST_SYSTEMS", VARIANTS); i++) {
        const uint64_t seed =
            (uint64_t)setting("BLATRS_TEST_SEED", 0) << 40 | (uint64_t)routine << 32 | (uint64_t)i;
        uint64_t random = seed;
        struct system s = random_shape(p, lapack_variant(i), &random);
        generate(&s, (enum kind)(i % KINDS), &random);
        if (!check(&s, routine))
            return tap_fail("seed %#" PRIx64, seed);
    }
    return true;
}

static bool constant_system(const struct precision *p, enum routine routine, int64_t order,
                            long double value)
{
    bool passed = true;
    for (int variant = 0; variant < LAPACK_VARIANTS; variant++) {
        struct system s = new_system(p, lapack_variant(variant), order, 2, 0);
        set_triangle(&s, value, make_number(value, -value));
        set_all_b(&s, value);
        passed &= check(&s, routine);
    }
    return passed;
}

/* A small legal call, for the tests below to change. */
struct fixture {
    struct system s;
    struct answer answer, untouched;
    double cnorm[3], work[1];
    struct latrs_call call;
};

static void set_up(struct fixture *f, const struct precision *p, enum routine routine, int variant)
{
    f->s = new_system(p, lapack_variant(variant), 3,
                      routine == LATRS || routine == LATRS_64 ? 1 : 2, 0);
    set_triangle(&f->s, 2, make_number(1, 3));
    set_all_b(&f->s, 1);
    f->answer = new_answer(&f->s);
    f->untouched = new_answer(&f->s);
    for (int i = 0; i < 3; i++)
        put_real(p, f->cnorm, i, 77);
    put_real(p, f->work, 0, 0);
    f->call = latrs_call_for(&f->s, routine, &f->answer, f->cnorm, f->work);
    reported[0] = '\0';
}

static bool keeps_cnorm(const struct fixture *f)
{
    return get_real(f->s.p, f->cnorm, 0) == 77 && get_real(f->s.p, f->cnorm, 1) == 77 &&
           get_real(f->s.p, f->cnorm, 2) == 77;
}

static bool tear_down(struct fixture *f, bool passed)
{
    free_answer(&f->answer);
    free_answer(&f->untouched);
    free_system(&f->s);
    return passed;
}

static bool takes_lower_case_and_given_norms(const struct precision *p, enum routine routine)
{
    bool passed = true;
    for (int variant = 0; variant < LAPACK_VARIANTS; variant++) {
        struct fixture f;
        set_up(&f, p, routine, variant);
        f.call.uplo = (char)tolower(f.call.uplo);
        f.call.trans = (char)tolower(f.call.trans);
        f.call.diag = (char)tolower(f.call.diag);
        f.call.normin = variant % 2 ? 'y' : 'n';
        f.answer.result = (int)call_latrs(p, &f.call);
        passed &=
            tear_down(&f, latrs_keeps_promises(&f.s, &f.answer) &&
                              (variant % 2 ? keeps_cnorm(&f) : has_column_norms(&f.s, f.cnorm)));
    }
    return passed;
}

static bool answers_query(const struct precision *p, enum routine routine)
{
    struct fixture f;
    set_up(&f, p, routine, 0);
    f.call.lwork = -1;
    return tear_down(&f, call_latrs(p, &f.call) == 0 && get_real(p, f.work, 0) >= 1 &&
                             !reported[0] && keeps_cnorm(&f) &&
                             same_bits(&f.s, &f.answer, &f.untouched));
}

/* Spoils the fault-th argument that can be illegal, and all later ones. */
static bool reports(const struct precision *p, enum routine routine, int fault, int position)
{
    struct fixture f;
    set_up(&f, p, routine, 0);
    char *flags[] = {&f.call.uplo, &f.call.trans, &f.call.diag, &f.call.normin};
    int64_t *sizes[] = {&f.call.n, &f.call.nrhs, &f.call.lda, &f.call.ldx, &f.call.lwork};
    const int64_t bad_sizes[] = {-1, -1, 2, 2, 0};
    for (int i = fault; i < COUNT(flags) + COUNT(sizes); i++) {
        if (i < COUNT(flags))
            *flags[i] = '/';
        else
            *sizes[i - COUNT(flags)] = bad_sizes[i - COUNT(flags)];
    }
    char expected[40];
    (void)snprintf(expected, sizeof expected, "%cLATRS%s %d", toupper(p->letter),
                   f.s.columns > 1 ? "3" : "", position);
    const int64_t info = call_latrs(p, &f.call);
    return tear_down(&f, (info == -position && strcmp(reported, expected) == 0 && keeps_cnorm(&f) &&
                          same_bits(&f.s, &f.answer, &f.untouched)) ||
                             tap_fail("INFO is %" PRId64 " and XERBLA got '%s', expected '%s'",
                                      info, reported, expected));
}

static bool reports_each_fault(const struct precision *p, enum routine routine, bool many)
{
    static const int positions[][9] = {{1, 2, 3, 4, 5, 7, 7}, {1, 2, 3, 4, 5, 6, 8, 10, 14}};
    bool passed = true;
    for (int fault = 0; fault < 9 && positions[many][fault]; fault++)
        passed &= reports(p, routine, fault, positions[many][fault]);
    return passed;
}

int main(void)
{
    static const char *const names[ROUTINES] = {"latrs_", "latrs3_", "latrs_64_", "latrs3_64_"};
    EACH_PRECISION (p) {
        for (enum routine r = LATRS; r < ROUTINES; r++) {
            const bool many = r == LATRS3 || r == LATRS3_64;
            tap_ok(random_systems(p, r), "%c%s: random systems of every kind", p->letter, names[r]);
            tap_ok(constant_system(p, r, 100, 0.5), "%c%s: all 100 of CNORM", p->letter, names[r]);
            tap_ok(constant_system(p, r, 3, p->largest), "%c%s: norms that overflow", p->letter,
                   names[r]);
            tap_ok(constant_system(p, r, 0, 1), "%c%s: order 0 gives scale 1", p->letter, names[r]);
            tap_ok(takes_lower_case_and_given_norms(p, r), "%c%s: flags in lower case, and NORMIN",
                   p->letter, names[r]);
            tap_ok(reports_each_fault(p, r, many), "%c%s: illegal arguments", p->letter, names[r]);
            if (many)
                tap_ok(answers_query(p, r), "%c%s: the workspace query", p->letter, names[r]);
        }
    }
    return tap_done();
}
