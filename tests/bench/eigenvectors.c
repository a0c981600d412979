/* Shifted solves beside unshifted ones, and the drop-in's ?trevc3 beside LAPACK's. */
#include "../support/resolvent.h"
#include "../support/tap.h"
#include "sections.h"
#include "systems.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct solve {
    struct system s;
    struct answer answer;
};

static void reset_solve(void *context)
{
    const struct solve *c = context;
    memcpy(c->answer.x, c->s.b, (size_t)(c->s.b_count * c->s.p->size));
}

static void run_solve(void *context)
{
    struct solve *c = context;
    solve_into(&c->s, 0, &c->answer);
}

static void print_shifted(char letter, int order, int columns)
{
    printf("| %c | %d x %d |", letter, order, columns);
    for (int variant = 0; variant < 4; variant++) {
        struct system s = timed_system(precision_named(letter), variant_number(variant), order,
                                       columns, 0, NO_GROWTH);
        struct solve c[] = {{s, new_answer(&s)}, {s, new_answer(&s)}};
        c[0].s.shift = allocate(columns, s.p->size);
        for (int j = 0; j < columns; j++)
            put(s.p, c[0].s.shift, j, make_number(-0.01 * j, 0.5));
        struct timed_call calls[] = {{reset_solve,
                                      run_solve,
                                      &c[0],
                                      DROP_IN,
                                      {{c[0].answer.x, s.b_count * s.p->size},
                                       {c[0].answer.scale, columns * s.p->real_size},
                                       {c[0].answer.exponent, columns * (int64_t)sizeof(int64_t)},
                                       {&c[0].answer.result, sizeof(int)}}},
                                     {reset_solve, run_solve, &c[1], DROP_IN}};
        race_calls(calls, 2, 2);
        /* One column is checked, as the solution of a system whose diagonal is shifted. */
        for (int64_t i = 0; i < order; i++)
            set_coefficient(&s, i, i, coefficient(&s, i, i) - get(s.p, c[0].s.shift, columns - 1));
        if (c[0].answer.result != BLATRS_OK ||
            !(backward_error(&s, &c[0].answer, columns - 1, 1) < 1000))
            stop("a shifted solve is wrong");
        print_ratio(ratio_of(&calls[0].timing, &calls[1].timing));
        free_answer(&c[0].answer);
        free_answer(&c[1].answer);
        free_system(&c[0].s);
    }
    puts(" |");
}

struct response {
    struct resolvent r;
    struct answer answer;
    bool is_complex; /* then the system's own triangle stands for the form */
};

static void reset_response(void *context)
{
    const struct response *c = context;
    memcpy(c->answer.x, c->r.s.b, (size_t)(c->r.s.b_count * c->r.s.p->size));
}

static void run_response(void *context)
{
    struct response *c = context;
    const struct system *s = &c->r.s;
    if (c->is_complex)
        solve_into(s, 0, &c->answer);
    else
        c->answer.result = blatrs_dsolve_schur(s->v.layout, s->v.trans, s->order, s->columns,
                                               c->r.form.t, c->r.form.ldt, s->shift, c->answer.x,
                                               s->ldb, c->answer.scale, c->answer.exponent, NULL);
    if (c->answer.result != BLATRS_OK)
        stop("a frequency response returned %d", c->answer.result);
}

static void print_response(int order, int columns)
{
    uint64_t random = 1;
    struct resolvent r = new_resolvent(
        new_schur(precision_named('d'), order, 0, RANDOM_FORM, &random), BLATRS_NO_TRANS, columns);
    fill_b(&r.s);
    for (int64_t j = 0; j < order; j++)
        for (int64_t i = 0; i <= j; i++)
            put(r.s.p, r.s.a, i + j * r.s.lda, schur_entry(&r.form, i, j) * make_number(0.6, 0.8));
    for (int j = 0; j < columns; j++)
        put(r.s.p, r.s.shift, j, make_number(sqrt(order), 0.1 * j));
    struct response c[] = {{r, new_answer(&r.s), false}, {r, new_answer(&r.s), true}};
    struct timed_call calls[] = {{reset_response, run_response, &c[0], DROP_IN},
                                 {reset_response, run_response, &c[1], DROP_IN}};
    race_calls(calls, 2, 1);
    if (!passes_resolvent(&r, false))
        stop("a frequency response is wrong");
    printf("| %d x %d |", order, columns);
    print_ratio(ratio_of(&calls[0].timing, &calls[1].timing));
    puts(" |");
    free_answer(&c[0].answer);
    free_answer(&c[1].answer);
    free_resolvent(&r);
}

void bench_schur(void)
{
    puts("\nTime with a real Schur form over that with a complex one, double, one thread.\n\n"
         "| Order x shifts | Time |\n|---|---|");
    print_response(100, 200);
    print_response(900, 8);
    print_response(900, 200);
}

struct vectors {
    const struct schur *t;
    struct trevc_call call;
    const void *q;
    int repeats;
};

static void reset_vectors(void *context)
{
    const struct vectors *c = context;
    if (c->call.howmny == 'B')
        memcpy(c->call.vr, c->q, (size_t)(c->t->order * c->t->order * c->t->p->size));
}

static void run_trevc(void *context)
{
    struct vectors *c = context;
    for (int i = 0; i < c->repeats; i++)
        if (call_trevc(c->t, &c->call) != 0)
            stop("?trevc3 failed");
}

/* Q is I, which costs what any other does and leaves vectors that can be checked. */
static struct ratio gain(const struct schur *t, char side, char howmny)
{
    const int64_t n = t->order;
    void *q = allocate(n * n, t->p->size), *work = allocate(260 * n, t->p->size);
    for (int64_t i = 0; i < n; i++)
        put(t->p, q, i + i * n, 1);
    struct vectors c[2];
    struct timed_call calls[2];
    for (int i = 0; i < 2; i++) {
        void *v = allocate(n * n, t->p->size);
        c[i] = (struct vectors){t,
                                {find_routine(i ? LAPACK : DROP_IN, t->p, "trevc3"), true, false,
                                 side, howmny, NULL, v, v, n, n, n, 0, work, 259 * n},
                                q,
                                n < 100 && howmny == 'A' ? 8 : 1};
        calls[i] = (struct timed_call){
            reset_vectors, run_trevc, &c[i], i ? LAPACK : DROP_IN, {{v, n * n * t->p->size}}};
    }
    race_calls(calls, 2, 2);
    for (int i = 0; i < 2; i++) {
        for (int64_t k = 0; k < n; k += n / 4 + 1)
            if (!(eigenvector_residual(t, side == 'L', first_of_pivot(t, k),
                                       (char *)c[i].call.vr + first_of_pivot(t, k) * n * t->p->size,
                                       n) < 1000))
                stop("eigenvector %d of contender %d is wrong", (int)k, i);
        free(c[i].call.vr);
    }
    free(q);
    free(work);
    return ratio_of(&calls[1].timing, &calls[0].timing);
}

void bench_eigenvectors(void)
{
    static const struct {
        char letter;
        int order;
    } forms[] = {{'d', 2000}, {'z', 1000}, {'d', 500}, {'d', 100}, {'z', 100}, {'d', 33},
                 {'z', 33},   {'d', 10},   {'z', 10},  {'d', 3},   {'d', 2},   {'z', 2}};
    puts("\nA shifted solve's time over an unshifted one's, two threads, for UN LN UT LT.\n\n"
         "| Type | Order x columns | Time |\n|---|---|---|");
    print_shifted('d', 3000, 256);
    print_shifted('z', 3000, 256);
    print_shifted('s', 2000, 32);
    print_shifted('c', 2000, 32);

    puts("\nHow many times as fast ?trevc3 is as OpenBLAS's, two threads, for right and left "
         "vectors.\n\n"
         "| Type | Order | Random | Overflowing | Back-transformed | Jordan block "
         "|\n|---|---|---|---|---|---|");
    for (int i = 0; i < COUNT(forms); i++) {
        printf("| %c | %d |", forms[i].letter, forms[i].order);
        for (int cell = 0; cell < 4; cell++) {
            uint64_t random = 1;
            struct schur t = new_schur(precision_named(forms[i].letter), forms[i].order, 0,
                                       cell == 1 ? STEEP_FORM : RANDOM_FORM, &random);
            for (int64_t j = 0; j < t.order && cell == 3; j++)
                for (int64_t k = 0; k < t.order && k <= j + 1; k++)
                    put(t.p, t.t, k + j * t.ldt, k == j || k == j - 1);
            print_ratio(gain(&t, 'R', cell == 2 ? 'B' : 'A'));
            print_ratio(gain(&t, 'L', cell == 2 ? 'B' : 'A'));
            printf(" |");
            free(t.t);
        }
        puts("");
    }
}
