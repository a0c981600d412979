/* Illegal arguments, optional ones, and the functions that describe the library. */
#include "../support/oracle.h"
#include "../support/tap.h"

#include <stdio.h>
#include <string.h>

enum { M = 3, N = 2, LEADING = 3, ROOM = 2 * LEADING * LEADING };

/* Every argument in the widest type, by its position. A pointer is 1, or 0 for null. */
enum {
    LAYOUT = 1,
    SIDE,
    UPLO,
    TRANS,
    DIAG,
    ROWS,
    COLUMNS,
    A,
    LDA,
    B,
    LDB,
    SCALE,
    EXPONENT,
    OPTIONS
};
struct call {
    int64_t argument[OPTIONS + 1];
    blatrs_options options;
};

static const struct call legal = {{0, BLATRS_COL_MAJOR, BLATRS_LEFT, BLATRS_UPPER, BLATRS_NO_TRANS,
                                   BLATRS_UNIT, M, N, 1, LEADING, 1, LEADING, 1, 1, 1},
                                  {0}};

static bool returns(const struct precision *p, const struct call *c, int expected)
{
    static const double a[ROOM];
    struct {
        double b[ROOM], scale[M];
        int64_t exponent[M];
    } out;
    unsigned char before[sizeof out];
    memcpy(before, memset(&out, 0x3c, sizeof out), sizeof out);
    const int64_t *v = c->argument;
    const int result =
        IN_PRECISION(p, blatrs_, solve, (blatrs_layout)v[LAYOUT], (blatrs_side)v[SIDE],
                     (blatrs_uplo)v[UPLO], (blatrs_trans)v[TRANS], (blatrs_diag)v[DIAG], v[ROWS],
                     v[COLUMNS], v[A] ? (const void *)a : NULL, v[LDA], v[B] ? (void *)out.b : NULL,
                     v[LDB], v[SCALE] ? (void *)out.scale : NULL, v[EXPONENT] ? out.exponent : NULL,
                     v[OPTIONS] ? &c->options : NULL);
    if (result != expected)
        return tap_fail("the result is %d, expected %d", result, expected);
    return result >= 0 || memcmp(before, (unsigned char *)&out, sizeof out) == 0 ||
           tap_fail("something was written");
}

#define BIG (INT64_C(1) << 32)

static const struct example {
    const char *name;
    int result;
    struct change {
        int position;
        int64_t value;
    } changes[5];
} examples[] = {
    {"a legal call", BLATRS_OK, {{0}}},
    {"a bad layout", -1, {{LAYOUT, 103}}},
    {"a bad side", -2, {{SIDE, BLATRS_UPPER}}},
    {"a bad uplo", -3, {{UPLO, 'U'}}},
    {"a bad trans", -4, {{TRANS, 114}}},
    {"a bad diag", -5, {{DIAG, 0}}},
    {"m < 0", -6, {{ROWS, -1}}},
    {"n < 0", -7, {{COLUMNS, INT64_MIN}}},
    {"a null A", -8, {{A, 0}}},
    {"lda < m on the left", -9, {{LDA, M - 1}}},
    {"lda = n on the right", BLATRS_OK, {{SIDE, BLATRS_RIGHT}, {LDA, N}}},
    {"lda = 0 for an empty A", -9, {{ROWS, 0}, {LDA, 0}}},
    {"a null B", -10, {{B, 0}}},
    {"ldb < m by columns", -11, {{LDB, M - 1}}},
    {"ldb = n by rows", BLATRS_OK, {{LAYOUT, BLATRS_ROW_MAJOR}, {LDB, N}}},
    {"ldb < n by rows", -11, {{LAYOUT, BLATRS_ROW_MAJOR}, {LDB, N - 1}}},
    {"neither scale nor exponent", -12, {{SCALE, 0}, {EXPONENT, 0}}},
    {"the first of several faults", -3, {{UPLO, 0}, {ROWS, -1}, {B, 0}}},
    {"null arrays with no right-hand side",
     BLATRS_OK,
     {{COLUMNS, 0}, {B, 0}, {SCALE, 0}, {EXPONENT, 0}}},
    {"null arrays of order 0", BLATRS_OK, {{ROWS, 0}, {A, 0}, {B, 0}}},
    {"a huge leading dimension that is never used",
     BLATRS_OK,
     {{ROWS, 1}, {COLUMNS, 1}, {LDA, INT64_MAX}, {LDB, INT64_MAX}}},
    {"an A whose entries overflow a count", -9, {{ROWS, BIG}, {LDA, BIG}, {LDB, BIG}}},
    {"an A whose bytes overflow a count", -9, {{LDA, INT64_MAX / 4}}},
    {"a B that overflows", -11, {{COLUMNS, INT64_MAX}}},
    {"a B that overflows by rows", -11, {{LAYOUT, BLATRS_ROW_MAJOR}, {LDB, INT64_MAX}}},
    {"more scales than memory holds", -7, {{ROWS, 0}, {COLUMNS, INT64_MAX}}},
};

static bool check_example(const struct example *example)
{
    struct call c = legal;
    for (const struct change *change = example->changes; change->position; change++)
        c.argument[change->position] = change->value;
    bool passed = true;
    EACH_PRECISION (p)
        passed &= returns(p, &c, example->result);
    return passed;
}

static bool check_options(blatrs_options options, int expected)
{
    struct call c = legal;
    c.options = options;
    bool passed = true;
    EACH_PRECISION (p)
        passed &= returns(p, &c, expected);
    return passed;
}

static bool one_output_is_enough(const struct precision *p)
{
    struct system s = new_system(p, variant_number(0), 20, 3, 0);
    set_triangle(&s, 1, -0x1p60);
    set_all_b(&s, 1);
    struct answer first = new_answer(&s), second = new_answer(&s);
    solve_into(&s, 0, &(struct answer){.x = first.x, .scale = first.scale});
    solve_into(&s, 0, &(struct answer){.x = second.x, .exponent = first.exponent});
    first.result = BLATRS_OK;
    const bool passed = keeps_promises(&s, &first) && first.exponent[0] < 0 &&
                        memcmp(first.x, second.x, (size_t)(s.b_count * p->size)) == 0;
    free_answer(&first);
    free_answer(&second);
    free_system(&s);
    return passed;
}

static bool texts_differ(void)
{
    for (int one = -15; one <= BLATRS_NO_MEMORY; one++)
        for (int other = -15; other < one; other++)
            if (strcmp(blatrs_strerror(one), blatrs_strerror(other)) == 0)
                return tap_fail("%d and %d have the same text", one, other);
    return strstr(blatrs_strerror(-11), " 11 ") &&
           strcmp(blatrs_strerror(INT32_MIN), blatrs_strerror(INT32_MAX)) == 0;
}

int main(void)
{
    for (int i = 0; i < COUNT(examples); i++)
        tap_ok(check_example(&examples[i]), "%s gives %d", examples[i].name, examples[i].result);
    tap_ok(check_options((blatrs_options){.threads = INT32_MAX}, BLATRS_OK),
           "any number of threads is legal");
    tap_ok(check_options((blatrs_options){.threads = -1}, -14) &&
               check_options((blatrs_options){.estimator_columns = -1}, -14) &&
               check_options((blatrs_options){.reserved[6] = 1}, -14),
           "bad options give -14");
    tap_ok(sizeof(blatrs_options) == 64 && offsetof(blatrs_options, threads) == 0 &&
               offsetof(blatrs_options, estimator_columns) == 4,
           "the options keep their layout");
    EACH_PRECISION (p)
        tap_ok(one_output_is_enough(p), "%c: scale or exponent may be null", p->letter);
    tap_ok(texts_differ(), "each result has a text of its own");

    char version[40];
    (void)snprintf(version, sizeof version, "%d.%d.%d", BLATRS_VERSION_MAJOR, BLATRS_VERSION_MINOR,
                   BLATRS_VERSION_PATCH);
    tap_ok(strcmp(version, blatrs_version()) == 0, "the version agrees with its macros");
    return tap_done();
}
