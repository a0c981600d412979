#include "solve/in_double.h"

#include "solve/job.h"

#include <stdlib.h>

#if SINGLE

struct promoted {
    _Alignas(CACHE_LINE) char surveys[SURVEY_BYTES];
    struct factor factor[MOST_FACTORS];
    _Atomic int64_t *envelope[MOST_FACTORS];
};

void TYPED(promote_triangle)(struct triangle *t, double *room)
{
    const struct steps_of_copy to = steps_of_copy(t);
    const bool by_columns = has_contiguous_columns(t->entries), reversed = t->entries.row_step < 0;
    double *first = room + to.first;
    for (int64_t line = 0; line < t->order; line++) {
        const struct run run = off_diagonal_run(t, line);
        const int64_t lowest = run.count == 0 ? line : run.first + (reversed ? run.count - 1 : 0);
        double *copy = first + lowest * (by_columns ? to.row_step : to.column_step) +
                       line * (by_columns ? to.column_step : to.row_step);
#pragma omp simd
        for (int64_t i = 0; i < run.count * PARTS; i++)
            copy[i] = (double)run.lowest_address[i];
        for (int64_t k = line; k <= line + (t->quasi && line + 1 < t->order) && !t->unit; k++)
            for (int part = 0; part < PARTS; part++)
                first[line * to.row_step + k * to.column_step + part] =
                    (double)const_entry(t->entries, line, k)[part];
    }
    t->entries = (struct const_block){(const real *)first, to.row_step, to.column_step};
}

/* The entries of the second factor are those of the first, transposed. */
static bool has_one_triangle(const struct problem *p)
{
    const struct triangle *first = &p->factor[0].t, *second = &p->factor[1].t;
    return p->factors > 1 && first->band == second->band && first->order > 1 &&
           second->entries.at == const_entry(first->entries, first->order - 1, first->order - 1) &&
           second->entries.row_step == -first->entries.column_step && !second->unit;
}

/* An eigenvector gets all of its form, so that it does not depend on which others are wanted. */
struct promoted *TYPED(promote_factors)(const struct problem *p)
{
    const int64_t order = p->whole_order, words = envelope_words(order);
    const int first_copied = has_one_triangle(p);
    struct factor whole[MOST_FACTORS];
    size_t bytes = in_lines(1, sizeof(struct promoted));
    for (int k = 0; k < p->factors; k++) {
        whole[k] = p->factor[k];
        whole[k].t = diagonal_block(&p->factor[k].t, order_of(p) - order, order);
        bytes += in_lines(words, sizeof(int64_t)) +
                 in_lines(k < first_copied ? 0 : reals_of_copy(&whole[k].t), sizeof(double));
    }
    struct arena arena = {blatrs_allocate(bytes), 0};
    if (!arena.memory)
        return NULL;
    struct promoted *copy = memset(take(&arena, 1, sizeof *copy), 0, sizeof *copy);
    for (int k = p->factors - 1; k >= 0; k--) {
        struct triangle *t = &whole[k].t;
        void *envelope = take(&arena, words, sizeof(int64_t));
        if (p->envelope[k] || p->goal == DIRECTION)
            copy->envelope[k] = memset(envelope, 0, (size_t)words * sizeof(int64_t));
        if (k >= first_copied) {
            TYPED(promote_triangle)(t, take(&arena, reals_of_copy(t), sizeof(double)));
        } else {
            const struct const_block other = whole[1].t.entries;
            const double *last = (const double *)(const void *)other.at +
                                 (order - 1) * (other.row_step + other.column_step);
            t->entries =
                (struct const_block){(const real *)last, -other.column_step, -other.row_step};
        }
        copy->factor[k] = whole[k];
    }
    return copy;
}

/* A product of two numbers of single precision is well within the range. */
INLINE double as_double(real value, double exponent)
{
    return value == 0 ? 0
                      : (double)value *
                            double_of((uint64_t)(exponent + DOUBLE_BIAS) << DOUBLE_FRACTION_BITS);
}

bool TYPED(solve_in_double)(const struct problem *p, struct promoted *promoted,
                            struct wide_column *columns, int64_t count)
{
    /* The method follows from the width of the call, and not from how many columns have failed. */
    const int64_t width = smaller(p->columns, WIDE_GROUP), first = width - count;
    const int64_t order = p->whole_order, skipped = order - order_of(p);
    double *room = blatrs_allocate_zeros((size_t)(width * order * PARTS) * sizeof *room);
    if (!room)
        return false;
    const ptrdiff_t step = p->b.row_step < 0 ? -PARTS : PARTS;
    double *x = step < 0 ? room + (order - 1) * PARTS : room, shifts[WIDE_GROUP * PARTS] = {0};
    int64_t exponent[WIDE_GROUP] = {0};
    for (int64_t c = 0; c < count; c++) {
        double *own = x + (first + c) * order * PARTS + skipped * step;
        for (int64_t i = 0; i < order_of(p); i++)
            for (int part = 0; part < PARTS; part++)
                own[i * step + part] = as_double(entry(columns[c].x, i, 0)[part],
                                                 columns[c].exponents[i * PARTS + part]);
        for (int part = 0; part < PARTS && p->shifts.value; part++)
            shifts[(first + c) * PARTS + part] =
                (double)p->shifts.value[columns[c].index * PARTS + part];
    }
    struct problem same = {{promoted->factor[0], promoted->factor[1]},
                           p->factors,
                           .shifts = p->shifts,
                           .b = {(real *)x, step, order * PARTS},
                           .columns = width,
                           .first_column = first,
                           .goal = p->goal,
                           .exponent = exponent,
                           .envelope = {promoted->envelope[0], promoted->envelope[1]},
                           .known_regular = true,
                           .whole_order = order};
    same.shifts.value = p->shifts.value ? (const real *)shifts : NULL;
    same.shifts.spare_digits = DBL_MANT_DIG - DIGITS;
    const bool solved = DOUBLE_TYPED(solve_promoted)(&same, promoted->surveys) == BLATRS_OK;
    for (int64_t c = 0; c < count && solved; c++) {
        const double *own = x + (first + c) * order * PARTS + skipped * step;
        const double lowered = (double)-exponent[first + c];
        for (int64_t i = 0; i < order_of(p); i++)
            set_wide_row(&columns[c], i,
                         (struct wide_complex){
                             wide_real_of(own[i * step], lowered),
                             wide_real_of(PARTS == 2 ? own[i * step + PARTS - 1] : 0, lowered)});
        TYPED(note_largest_row)(&columns[c], order_of(p));
    }
    for (int64_t c = 0; c < count && solved && p->shifts.paired; c++)
        columns[c].seen.largest_x =
            larger(columns[c].seen.largest_x, columns[c ^ 1].seen.largest_x);
    free(room);
    return solved;
}

#else

int TYPED(solve_promoted)(const void *problem, void *surveys)
{
    _Static_assert(MOST_FACTORS * sizeof(struct shared_survey) <= SURVEY_BYTES, "they must fit");
    struct problem p;
    memcpy(&p, problem, sizeof p);
    p.surveys = surveys;
    /* Eigenvectors come with a survey, and another thread may be about to leave the shared one. */
    struct shared_survey own = {0};
    if (p.goal == EIGENVECTOR) {
        (void)keep_survey(&own, survey_once(p.surveys, &p.factor[0].t));
        p.surveys = &own;
    }
    clear_underflow_flag();
    return TYPED(solve_problem)(&p, &(struct caller){.threads = 1});
}

#endif
