#include "config.h"

#include "race.h"

#include "../support/tap.h"
#include "systems.h"

#include <stdlib.h>
#include <string.h>

#define WRONG_ERROR 1000 /* roundoffs */

enum { BATCH_BYTES = 16384 };

/* A contender's call, made ready so that only the solve is timed. */
struct runner {
    struct contender *contender;
    int64_t bytes, batch;
    char *copies;
    routine function;
    char side, uplo, trans, diag;
    int order, columns, m, n, lda, ldb, lwork;
    double alpha[2];
    void *cnorm, *work;
    struct answer answer;
};

static struct runner new_runner(struct contender *c)
{
    static const char *const names[] = {
        [TRSM] = "trsm", [LATRS3] = "latrs3", [LATRS_LOOP] = "latrs"};
    const struct system *s = c->system;
    /* To Fortran, a row-major problem is the transposed one on the other side. */
    const bool by_rows = s->v.layout == BLATRS_ROW_MAJOR,
               left = (s->v.side == BLATRS_LEFT) != by_rows;
    struct runner r = {.contender = c,
                       .side = left ? 'L' : 'R',
                       .uplo = (s->v.uplo == BLATRS_UPPER) != by_rows ? 'U' : 'L',
                       .trans = "NTC"[s->v.trans - BLATRS_NO_TRANS],
                       .diag = s->v.diag == BLATRS_UNIT ? 'U' : 'N',
                       .order = (int)s->order,
                       .columns = (int)s->columns,
                       .lda = (int)s->lda,
                       .ldb = (int)s->ldb,
                       .answer = new_answer(s)};
    r.bytes = s->b_count * s->p->size;
    r.batch = s->order > 256 ? 1 : BATCH_BYTES / r.bytes + 1;
    r.copies = r.batch > 1 ? allocate(r.batch, r.bytes) : r.answer.x;
    r.m = left ? r.order : r.columns;
    r.n = left ? r.columns : r.order;
    if (c->library == OTHER_BUILD)
        r.function = find_native_solve(c->library, s->p);
    else if (c->method == BLATRS)
        r.function = find_native_solve(DROP_IN, s->p);
    else
        r.function = find_routine(c->library, s->p,
                                  c->method == TRSM && s->columns == 1 ? "trsv" : names[c->method]);
    const double alpha = c->alpha != 0 ? c->alpha : 1;
    put(s->p, r.alpha, 0, alpha);
    /* LAPACK wants a scale for each block and column, and a norm for each pair of blocks. */
    r.lwork = c->method == LATRS3 ? (r.order / 8 + 1) * (r.order / 4 + 34) : 1;
    r.work = allocate(r.lwork, s->p->real_size);
    r.cnorm = allocate(s->order, s->p->real_size);
    for (int64_t column = 0; column < s->columns; column++)
        put_real(s->p, r.answer.scale, column, alpha);
    return r;
}

static void run(struct runner *r, char *x)
{
    const struct system *s = r->contender->system;
    const int one = 1;
    int info;
    switch (r->contender->method) {
    case BLATRS:
        r->answer.result =
            ((solve_routine *)r->function)(s->v.layout, s->v.side, s->v.uplo, s->v.trans, s->v.diag,
                                           s->v.side == BLATRS_LEFT ? s->order : s->columns,
                                           s->v.side == BLATRS_LEFT ? s->columns : s->order, s->a,
                                           s->lda, x, s->ldb, NULL, r->answer.exponent, NULL);
        break;
    case TRSM:
        if (r->columns == 1)
            ((trsv_routine *)r->function)(&r->uplo, &r->trans, &r->diag, &r->order, s->a, &r->lda,
                                          x, &one, 1, 1, 1);
        else
            ((trsm_routine *)r->function)(&r->side, &r->uplo, &r->trans, &r->diag, &r->m, &r->n,
                                          r->alpha, s->a, &r->lda, x, &r->ldb, 1, 1, 1, 1);
        break;
    case LATRS3:
        ((latrs3_routine *)r->function)(&r->uplo, &r->trans, &r->diag, "N", &r->order, &r->columns,
                                        s->a, &r->lda, x, &r->ldb, r->answer.scale, r->cnorm,
                                        r->work, &r->lwork, &info, 1, 1, 1, 1);
        break;
    case LATRS_LOOP:
        for (int64_t j = 0; j < s->columns; j++)
            ((latrs_routine *)r->function)(&r->uplo, &r->trans, &r->diag, j == 0 ? "N" : "Y",
                                           &r->order, s->a, &r->lda, x + j * s->ldb * s->p->size,
                                           (char *)r->answer.scale + j * s->p->real_size, r->cnorm,
                                           &info, 1, 1, 1, 1);
        break;
    }
}

/* Small systems are solved in batches, as one solve is too short for the clock. */
static void copy_batch(void *context)
{
    const struct runner *r = context;
    for (int64_t i = 0; i < r->batch; i++)
        memcpy(r->copies + i * r->bytes, r->contender->system->b, (size_t)r->bytes);
}

static void run_batch(void *context)
{
    struct runner *r = context;
    for (int64_t i = 0; i < r->batch; i++)
        run(r, r->copies + i * r->bytes);
}

static void check(struct contender *c, struct runner *r)
{
    const struct system *s = c->system;
    for (int64_t column = 0; column < s->columns && c->method != BLATRS; column++)
        r->answer.exponent[column] = 0;
    for (int64_t column = 0; column < s->columns && c->method == BLATRS; column++)
        put_real(s->p, r->answer.scale, column, 1);
    c->error = backward_error(s, &r->answer, 0, s->columns);
    const bool must_be_right =
        c->method == BLATRS || (c->method == TRSM && !c->overflows) || c->library == DROP_IN;
    if ((must_be_right && !(c->error < WRONG_ERROR)) ||
        (c->method == BLATRS && r->answer.result != BLATRS_OK)) {
        describe_system(s);
        stop("method %d of library %d is wrong by %g roundoffs", c->method, c->library, c->error);
    }
}

void race(struct contender *contenders, int count, int threads)
{
    struct runner runners[MOST_CALLS];
    struct timed_call calls[MOST_CALLS];
    int entered = 0;
    for (struct contender *c = contenders; c < contenders + count; c++) {
        c->timing.rounds = 0;
        if (!is_loaded(c->library))
            continue;
        struct runner *r = &runners[entered];
        *r = new_runner(c);
        calls[entered] = (struct timed_call){
            copy_batch,
            run_batch,
            r,
            c->method == BLATRS ? DROP_IN : c->library,
            {{r->copies, r->bytes},
             {r->answer.scale, r->columns * c->system->p->real_size},
             {r->answer.exponent, r->columns * (int64_t)sizeof(int64_t)},
             {&r->answer.result, sizeof(int)}},
            c->method == TRSM && c->library >= OPENBLAS && c->library < AMD_BLIS};
        entered++;
    }
    race_calls(calls, entered, threads);
    for (struct runner *r = runners; r < runners + entered; r++) {
        struct timing *timing = &r->contender->timing;
        *timing = calls[r - runners].timing;
        for (int round = 0; round < timing->rounds; round++)
            timing->seconds[round] /= (double)r->batch;
        if (r->batch > 1) {
            memcpy(r->answer.x, r->copies, (size_t)r->bytes);
            free(r->copies);
        }
        if (r->contender->library == OTHER_BUILD && r->answer.result < 0)
            timing->rounds = 0;
        else
            check(r->contender, r);
        free_answer(&r->answer);
        free(r->cnorm);
        free(r->work);
    }
}

void enter_all(struct contender entrants[ENTRANTS], const struct system *s)
{
    entrants[0] = (struct contender){.method = BLATRS, .system = s};
    for (int i = 1; i <= OF_AMD; i++)
        entrants[i] = (struct contender){TRSM, (enum library)(OPENBLAS + i - 1), s};
    entrants[OF_OTHER_BUILD] = (struct contender){BLATRS, OTHER_BUILD, s};
}

const struct contender *fastest(const struct contender *contenders, int count)
{
    const struct contender *best = contenders;
    for (const struct contender *c = contenders + 1; c < contenders + count; c++)
        if (best->timing.rounds == 0 || ratio_of(&best->timing, &c->timing).median > 1)
            best = c;
    return best;
}

struct ratio over_field(const struct contender *ours, const struct contender entrants[ENTRANTS])
{
    return ratio_of(&ours->timing, &fastest(entrants + 1, BLASES)->timing);
}

struct ratio over_fastest_trsm(const struct system *s, int threads)
{
    struct contender c[ENTRANTS];
    enter_all(c, s);
    race(c, 1 + BLASES, threads);
    return over_field(c, c);
}

struct ratio over_openblas(const struct system *s, bool overflows)
{
    struct contender c[] = {{.method = BLATRS, .system = s}, {TRSM, OPENBLAS, s, overflows}};
    race(c, COUNT(c), 2);
    return ratio_of(&c[0].timing, &c[1].timing);
}
