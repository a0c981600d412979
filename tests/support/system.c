#include "system.h"

#include "tap.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct variant variant_number(int index)
{
    static const blatrs_trans transes[] = {BLATRS_NO_TRANS, BLATRS_TRANS, BLATRS_CONJ_TRANS};
    return (struct variant){.uplo = index % 2 ? BLATRS_LOWER : BLATRS_UPPER,
                            .trans = transes[index / 2 % 3],
                            .side = index / 6 % 2 ? BLATRS_RIGHT : BLATRS_LEFT,
                            .layout = index / 12 % 2 ? BLATRS_ROW_MAJOR : BLATRS_COL_MAJOR,
                            .diag = index / 24 % 2 ? BLATRS_UNIT : BLATRS_NON_UNIT};
}

static int64_t position(const struct system *s, int64_t row, int64_t column, int64_t leading)
{
    return s->v.layout == BLATRS_COL_MAJOR ? row + column * leading : row * leading + column;
}

static bool is_left(const struct system *s)
{
    return s->v.side == BLATRS_LEFT;
}

static void *all_nan(int64_t count, int64_t size)
{
    return memset(allocate(count, size), 0xff, (size_t)(count * size));
}

struct system new_system(const struct precision *p, struct variant v, int64_t order,
                         int64_t columns, int64_t padding)
{
    struct system s = {.p = p, .v = v, .order = order, .columns = columns};
    const bool by_columns = (v.layout == BLATRS_COL_MAJOR) == is_left(&s);
    const int64_t length = by_columns ? order : columns, lines = by_columns ? columns : order;
    s.lda = (order > 0 ? order : 1) + padding;
    s.ldb = (length > 0 ? length : 1) + padding;
    s.a_count = order > 0 ? (order - 1) * s.lda + order : 0;
    s.b_count = lines > 0 && length > 0 ? (lines - 1) * s.ldb + length : 0;
    s.a = all_nan(s.a_count, p->size);
    s.b = all_nan(s.b_count, p->size);
    return s;
}

void free_system(struct system *s)
{
    free(s->a);
    free(s->b);
    free(s->shift);
    free(s->alpha);
    free(s->ab);
}

void describe_system(const struct system *s)
{
    tap_fail("%csolve on %s: order %" PRId64 ", %" PRId64 " columns, lda %" PRId64 ", ldb %" PRId64
             ", layout %d, side %d, uplo %d, trans %d, diag %d",
             s->p->letter, blatrs_kernel_name(), s->order, s->columns, s->lda, s->ldb, s->v.layout,
             s->v.side, s->v.uplo, s->v.trans, s->v.diag);
    if (s->ab || s->shift)
        tap_fail(s->ab ? "with a band of %" PRId64 : "with shifts", s->band);
}

/* op(A) X = B runs forwards for a lower op(A), and X op(A) = B for an upper one. */
static int64_t natural(const struct system *s, int64_t i)
{
    const bool op_is_lower = (s->v.uplo == BLATRS_LOWER) == (s->v.trans == BLATRS_NO_TRANS);
    return op_is_lower == is_left(s) ? i : s->order - 1 - i;
}

static int64_t a_index(const struct system *s, int64_t i, int64_t j)
{
    const int64_t op_row = natural(s, is_left(s) ? i : j),
                  op_column = natural(s, is_left(s) ? j : i);
    const bool plain = s->v.trans == BLATRS_NO_TRANS;
    return position(s, plain ? op_row : op_column, plain ? op_column : op_row, s->lda);
}

number coefficient(const struct system *s, int64_t i, int64_t j)
{
    if (i == j && s->v.diag == BLATRS_UNIT)
        return 1;
    const number stored = get(s->p, s->a, a_index(s, i, j));
    return s->v.trans == BLATRS_CONJ_TRANS ? conjl(stored) : stored;
}

void set_coefficient(const struct system *s, int64_t i, int64_t j, number value)
{
    if (i != j || s->v.diag != BLATRS_UNIT)
        put(s->p, s->a, a_index(s, i, j), s->v.trans == BLATRS_CONJ_TRANS ? conjl(value) : value);
}

int64_t b_index(const struct system *s, int64_t i, int64_t column)
{
    const int64_t along = natural(s, i);
    return position(s, is_left(s) ? along : column, is_left(s) ? column : along, s->ldb);
}

void set_b(const struct system *s, int64_t i, int64_t column, number value)
{
    put(s->p, s->b, b_index(s, i, column), value);
}

void set_triangle(const struct system *s, number diagonal, number off_diagonal)
{
    for (int64_t i = 0; i < s->order; i++)
        for (int64_t j = 0; j <= i; j++)
            set_coefficient(s, i, j, i == j ? diagonal : off_diagonal);
}

void set_all_b(const struct system *s, number value)
{
    for (int64_t column = 0; column < s->columns; column++)
        for (int64_t i = 0; i < s->order; i++)
            set_b(s, i, column, value);
}

void make_banded(struct system *s, int64_t band, int64_t padding)
{
    const bool upper = s->v.uplo == BLATRS_UPPER;
    s->band = band;
    s->ldab = band + 1 + padding;
    s->ab = all_nan(s->ldab * s->order, s->p->size);
    for (int64_t j = 0; j < s->order; j++) {
        const int64_t length = upper ? j + 1 : s->order - j,
                      kept = band < length ? band + 1 : length;
        const int64_t first = upper ? j + 1 - kept : j, size = s->p->size;
        char *column = (char *)s->a + j * s->lda * size;
        memcpy((char *)s->ab + ((upper ? band : 0) + first - j + j * s->ldab) * size,
               column + first * size, (size_t)(kept * size));
        memset(column + (upper ? 0 : j + kept) * size, 0, (size_t)((length - kept) * size));
    }
}

struct answer new_answer(const struct system *s)
{
    struct answer answer = {.result = -99,
                            .x = allocate(s->b_count, s->p->size),
                            .scale = all_nan(s->columns, s->p->real_size),
                            .exponent = allocate(s->columns, sizeof(int64_t))};
    memcpy(answer.x, s->b, (size_t)(s->b_count * s->p->size));
    for (int64_t column = 0; column < s->columns; column++)
        answer.exponent[column] = 1;
    return answer;
}

void free_answer(struct answer *answer)
{
    free(answer->x);
    free(answer->scale);
    free(answer->exponent);
}

void solve_into(const struct system *s, int threads, struct answer *answer)
{
    const blatrs_options options = {.threads = threads};
    const int64_t m = is_left(s) ? s->order : s->columns, n = is_left(s) ? s->columns : s->order;
#define RIGHT_SIDES answer->x, s->ldb, answer->scale, answer->exponent, threads ? &options : NULL
    if (s->ab)
        answer->result = IN_PRECISION(s->p, blatrs_, solve_banded, s->v.uplo, s->v.trans, s->v.diag,
                                      m, s->band, n, s->ab, s->ldab, RIGHT_SIDES);
    else if (s->shift)
        answer->result =
            IN_PRECISION(s->p, blatrs_, solve_shifted, s->v.layout, s->v.side, s->v.uplo,
                         s->v.trans, m, n, s->a, s->lda, s->shift, RIGHT_SIDES);
    else
        answer->result = IN_PRECISION(s->p, blatrs_, solve, s->v.layout, s->v.side, s->v.uplo,
                                      s->v.trans, s->v.diag, m, n, s->a, s->lda, RIGHT_SIDES);
}

struct answer solve(const struct system *s, int threads)
{
    struct answer answer = new_answer(s);
    solve_into(s, threads, &answer);
    return answer;
}

number solution(const struct system *s, const struct answer *answer, int64_t i, int64_t column)
{
    return get(s->p, answer->x, b_index(s, i, column));
}

static bool same_entries(const struct system *s, const void *one, int64_t column, const void *other,
                         int64_t other_column)
{
    for (int64_t i = 0; i < s->order; i++)
        if (memcmp((const char *)one + b_index(s, i, column) * s->p->size,
                   (const char *)other + b_index(s, i, other_column) * s->p->size,
                   (size_t)s->p->size) != 0)
            return false;
    return true;
}

static bool same_element(const void *one, int64_t i, const void *other, int64_t j, int64_t size)
{
    return memcmp((const char *)one + i * size, (const char *)other + j * size, (size_t)size) == 0;
}

bool same_input(const struct system *s, int64_t column, int64_t other_column)
{
    return (!s->shift || same_element(s->shift, column, s->shift, other_column, s->p->size)) &&
           same_entries(s, s->b, column, s->b, other_column);
}

bool same_output(const struct system *s, const struct answer *one, int64_t column,
                 const struct answer *other, int64_t other_column)
{
    return one->exponent[column] == other->exponent[other_column] &&
           same_element(one->scale, column, other->scale, other_column, s->p->real_size) &&
           same_entries(s, one->x, column, other->x, other_column);
}

bool same_bits(const struct system *s, const struct answer *a, const struct answer *b)
{
    return a->result == b->result && memcmp(a->x, b->x, (size_t)(s->b_count * s->p->size)) == 0 &&
           memcmp(a->scale, b->scale, (size_t)(s->columns * s->p->real_size)) == 0 &&
           memcmp(a->exponent, b->exponent, (size_t)s->columns * sizeof(int64_t)) == 0;
}
