/* Complex shifts with a real Schur form. */
#include "../support/random.h"
#include "../support/resolvent.h"
#include "../support/tap.h"

#include <inttypes.h>

static bool passes(struct resolvent r, bool by_rows)
{
    const bool passed = passes_resolvent(&r, by_rows);
    free_resolvent(&r);
    return passed;
}

static bool passes_scripts(const struct precision *p, int64_t count)
{
    uint64_t random = (uint64_t)setting("BLATRS_TEST_SEED", 0);
    for (int64_t i = 0; i < count; i++) {
        uint8_t room[LONGEST_SCRIPT];
        const struct script script = random_script(room, &random);
        struct script s = script;
        if (!passes(scripted_resolvent(&s, p, i % 32 ? i % 4 ? 12 : 90 : 330, i % 16 ? 9 : 80),
                    i % 3 == 0))
            return print_script(script);
    }
    return true;
}

/* Order 2, by columns, with b = (1, 0). */
static struct answer solve_block(const struct precision *p, const double t[4], number shift,
                                 number x[2])
{
    const struct schur form = {p, 2, 2, allocate(4, p->size)};
    for (int i = 0; i < 4; i++)
        put(p, form.t, i, t[i]);
    struct resolvent r = new_resolvent(form, BLATRS_NO_TRANS, 1);
    put(r.s.p, r.s.shift, 0, shift);
    put(r.s.p, r.s.b, 0, 1);
    struct answer answer = solve_resolvent(&r, false, 1);
    for (int i = 0; i < 2; i++)
        x[i] = get(r.s.p, answer.x, i);
    free_answer(&answer);
    free_resolvent(&r);
    return answer;
}

/* Blocks need not be standard. Elimination alone would not find the first three singular. */
static bool judges_blocks(const struct precision *p)
{
    static const struct {
        double t[4], re, im;
        int result;
    } cases[] = {{{0, -1, 49 * 49, 0}, 0, 49, BLATRS_SINGULAR},
                 {{1, -49, 2, 15}, 8, 7, BLATRS_SINGULAR},
                 {{50, 49, 3, 4}, 1, 0, BLATRS_SINGULAR},
                 {{0, -1, 2, 0}, 0, 1.4142135623730951, BLATRS_OK},
                 {{0.5, 1e10, 1e-10, 1e10}, 0, 0, BLATRS_OK},
                 {{1e10, 1e-10, 1e10, 0.5}, 0, 0, BLATRS_OK},
                 {{3, 1, 0, 5}, 5, 0, BLATRS_SINGULAR},
                 {{-0.1, -1, 1, -0.1}, 0, 1, BLATRS_OK}};
    bool passed = true;
    for (int k = 0; k < COUNT(cases); k++) {
        const double *t = cases[k].t;
        const number shift = make_number(cases[k].re, cases[k].im);
        number x[2];
        const int result = solve_block(p, t, shift, x).result;
        passed &= result == cases[k].result || tap_fail("case %d gives %d", k, result);
        for (int i = 0; i < 2; i++) {
            const number own = (t[i ? 3 : 0] - shift) * x[i], other = t[2 - i] * x[!i];
            passed &= (size_of(x[0]) + size_of(x[1]) > 0 &&
                       modulus(own + other - (i == 0 && result == BLATRS_OK)) <=
                           16 * p->roundoff * (modulus(own) + modulus(other))) ||
                      tap_fail("case %d has a residual in row %d", k, i);
        }
    }
    return passed;
}

/* B passes through its copy in two parts, and the shifts must keep to their columns. */
static bool solves_wide_b(const struct precision *p)
{
    uint64_t random = 1;
    struct resolvent r = new_resolvent(new_schur(p, 7, 0, RANDOM_FORM, &random), BLATRS_TRANS,
                                       (1 << 25) / 7 / (2 * p->size) + 3);
    set_all_b(&r.s, 1);
    for (int64_t c = 0; c < r.s.columns; c++)
        put(r.s.p, r.s.shift, c, make_number(5, (long double)c / 1000));
    return passes(r, false);
}

int main(void)
{
    EACH_PRECISION (p) {
        if (p->is_complex)
            continue;
        const int64_t count = 25 * setting("BLATRS_TEST_SYSTEMS", 16);
        tap_ok(passes_scripts(p, count), "%c: %" PRId64 " seeded forms", p->letter, count);
        tap_ok(judges_blocks(p), "%c: singular and unbalanced blocks", p->letter);
    }
    tap_ok(solves_wide_b(precision_named('d')), "a B too large to copy at once");
    return tap_done();
}
