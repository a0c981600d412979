/* Matrices at the edges of their mappings, and spread over more than 2^31 entries. */
#include "config.h"

#include "../support/latrs.h"
#include "../support/tap.h"
#include "../support/workload.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

struct mapping {
    char *start, *data;
    size_t size;
};

/* Nothing is charged or committed until it is touched. */
static struct mapping map(size_t size, int protection)
{
    char *start = mmap(NULL, size, protection, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED)
        return (struct mapping){NULL, NULL, 0};
    (void)madvise(start, size, MADV_NOHUGEPAGE);
    return (struct mapping){start, start, size};
}

/* A copy that starts right after an unusable page, or ends right before one. */
static struct mapping fenced(const void *data, int64_t bytes, bool at_end, int protection)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE),
                 room = ((size_t)bytes + page - 1) / page * page;
    struct mapping m = map(room + 2 * page, PROT_NONE);
    if (!m.start || mprotect(m.start + page, room, PROT_READ | PROT_WRITE))
        exit(EXIT_FAILURE);
    m.data = memcpy(m.start + page + (at_end ? room - (size_t)bytes : 0), data, (size_t)bytes);
    if (mprotect(m.start + page, room, protection))
        exit(EXIT_FAILURE);
    return m;
}

/* Solves natively and through the drop-in, with B fenced too. */
static bool solves_fenced(const struct system *s, bool at_end)
{
    const int64_t bytes = s->b_count * s->p->size;
    const bool by_lapack = s->v.layout == BLATRS_COL_MAJOR && s->v.side == BLATRS_LEFT;
    struct answer plain = solve(s, 1), answer = plain;
    struct system moved = *s;
    const struct mapping a = fenced(s->a, s->a_count * s->p->size, at_end, PROT_READ);
    const struct mapping b = fenced(s->b, bytes, at_end, PROT_READ | PROT_WRITE);
    moved.a = a.data;
    answer.x = b.data;
    solve_into(&moved, 2, &answer);
    bool passed = same_bits(s, &plain, &answer);
    if (by_lapack) {
        double work, *cnorm = allocate(s->order, sizeof *cnorm);
        memcpy(b.data, s->b, (size_t)bytes);
        const struct latrs_call call = latrs_call_for(&moved, LATRS3, &answer, cnorm, &work);
        passed &= call_latrs(s->p, &call) == 0 && same_bits(s, &plain, &answer);
        free(cnorm);
    }
    free_answer(&plain);
    return !munmap(a.start, a.size) && !munmap(b.start, b.size) && passed;
}

static struct system graded_system(const struct precision *p, int variant, int64_t order,
                                   int64_t columns)
{
    const struct system s = new_system(p, variant_number(variant), order, columns, 0);
    set_triangle(&s, make_number(1, 0.25), -0.5);
    set_all_b(&s, 1);
    return s;
}

static bool everything_fenced(int at_end)
{
    static const int shapes[][2] = {{1, 1},     {13, 1},    {16, 1},    {31, 5},
                                    {67, 3},    {272, 1},   {272, 104}, {275, 101},
                                    {272, 456}, {275, 453}, {1030, 2},  {1033, 3}};
    struct workload moved = *the_workload();
    bool passed = true;
    for (struct system *s = moved.systems; s < moved.systems + COUNT(moved.systems); s++) {
        passed &= solves_fenced(s, at_end);
        s->a = fenced(s->a, s->a_count * s->p->size, at_end, PROT_READ).data;
    }
    for (struct factors *f = moved.factors; f < moved.factors + COUNT(moved.factors); f++)
        f->a = fenced(f->a, f->order * f->lda * f->p->size, at_end, PROT_READ).data;

    for (int i = 0; i < PRECISIONS * COUNT(shapes) * 8; i++) {
        const int *shape = shapes[i / PRECISIONS % COUNT(shapes)],
                  variant = i / PRECISIONS / COUNT(shapes);
        struct system s = graded_system(&precisions[i % PRECISIONS], variant % 4 + variant / 4 * 6,
                                        shape[0], shape[1]);
        passed &= solves_fenced(&s, at_end);
        free_system(&s);
    }
    return passed && run_workload(&moved, 2) == plain_hash();
}

/* Lines so far apart that the last third lies past entry 2^31. */
static int64_t far_apart(int64_t lines)
{
    return (INT64_C(3) << 30) / (lines > 3 ? lines : 3);
}

static struct mapping spread(const char *data, int64_t lines, int64_t length, int64_t size)
{
    const struct mapping m = map((size_t)(lines * far_apart(lines) * size), PROT_READ | PROT_WRITE);
    if (!m.data)
        exit(EXIT_FAILURE);
    for (int64_t line = 0; line < lines; line++)
        memcpy(m.data + line * far_apart(lines) * size, data + line * length * size,
               (size_t)(length * size));
    return m;
}

static bool solves_spread(const struct system *s, bool by_lapack)
{
    const int64_t size = s->p->size, lines = s->b_count / s->ldb;
    const struct mapping a = spread(s->a, s->order, s->order, size),
                         b = spread(s->b, lines, s->ldb, size);
    struct answer plain = solve(s, 1), answer = new_answer(s), far = answer;
    struct system moved = *s;
    moved.a = a.data;
    moved.lda = far_apart(s->order);
    moved.ldb = far_apart(lines);
    far.x = b.data;
    double work, *cnorm = allocate(s->order, sizeof *cnorm);
    const struct latrs_call call = latrs_call_for(&moved, LATRS3, &far, cnorm, &work);
    if (by_lapack)
        far.result = (int)call_latrs(s->p, &call);
    else
        solve_into(&moved, 2, &far);
    bool passed = far.result == 0;
    for (int64_t line = 0; line < lines; line++)
        passed &= memcmp(b.data + line * moved.ldb * size, (char *)plain.x + line * s->ldb * size,
                         (size_t)(s->ldb * size)) == 0;
    free(cnorm);
    free_answer(&plain);
    free_answer(&answer);
    return !munmap(a.start, a.size) && !munmap(b.start, b.size) && passed;
}

static bool everything_spread(int precision)
{
    static const int widths[] = {1, 5, 452}, variants[] = {0, 3, 7, 8};
    const struct workload *w = the_workload();
    bool passed = true;
    for (int i = 0; i < COUNT(widths) * COUNT(variants); i++) {
        const int variant = variants[i % COUNT(variants)];
        struct system s =
            graded_system(&precisions[precision], variant, 300, widths[i / COUNT(variants)]);
        passed &= solves_spread(&s, false) && (s.v.side == BLATRS_RIGHT || solves_spread(&s, true));
        free_system(&s);
    }
    for (int i = precision; i < COUNT(w->factors); i += PRECISIONS) {
        struct factors f = w->factors[i];
        double plain = 0, far = 0;
        const struct mapping a = spread(f.a, f.order, f.lda, f.p->size);
        passed &= estimate_rcond(&f, &plain, NULL) == BLATRS_OK;
        f.a = a.data;
        f.lda = far_apart(f.order);
        passed &=
            estimate_rcond(&f, &far, NULL) == BLATRS_OK && far == plain && !munmap(a.start, a.size);
    }
    return passed;
}

int main(void)
{
    (void)plain_hash();
    tap_ok(passes_in_child(everything_fenced, false),
           "read-only A, and A and B right after an unmapped page");
    tap_ok(passes_in_child(everything_fenced, true),
           "read-only A, and A and B right before an unmapped page");
    EACH_PRECISION (p) {
        const struct mapping trial =
            map((size_t)(far_apart(3) * 3 * p->size * 2), PROT_READ | PROT_WRITE);
        if (trial.start && !munmap(trial.start, trial.size))
            tap_ok(passes_in_child(everything_spread, (int)(p - precisions)),
                   "%c: offsets past 2^31", p->letter);
        else
            tap_skip("offsets past 2^31", "not enough address space");
    }
    return tap_done();
}
