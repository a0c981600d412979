/* A Schur form starts as a seeded one, and edits then make it stiff, graded or unbalanced. */
#include "script.h"

#include "random.h"
#include "tap.h"

static void set(const struct schur *t, int64_t i, int64_t j, number value)
{
    put(t->p, t->t, i + j * t->ldt, within_range(t->p, value));
}

/* A damped oscillator in rows i and i + 1. In complex arithmetic it is its two eigenvalues. */
static void set_pair(const struct schur *t, int64_t i, long double damping, long double frequency,
                     int imbalance)
{
    const bool is_complex = t->p->is_complex;
    set(t, i, i, make_number(damping, frequency));
    set(t, i + 1, i + 1, make_number(damping, -frequency));
    set(t, i, i + 1, is_complex ? 0 : scaled(frequency, imbalance));
    set(t, i + 1, i, is_complex ? 0 : -scaled(frequency, -imbalance));
}

static void edit_form(struct script *s, const struct schur *t, uint64_t *random)
{
    enum edit { ENTRY, DIAGONAL, PAIR, STIFF, GRADED, SCALED, UNCOUPLED, SPECIAL, EDITS };
    const int kind = choose(s, 256), near = choose(s, 256), far = choose(s, 256);
    const int64_t n = t->order, i = near % n, j = i + far % (n - i);
    const number value = choose_number(s, t->p), special = choose_special(s);
    const int exponent = choose_exponent(s, t->p);
    const enum edit edit = kind % EDITS == SPECIAL && kind < 128 ? UNCOUPLED : kind % EDITS;
    if (edit == ENTRY || edit == SPECIAL)
        set(t, i, j, edit == ENTRY ? value : special);
    if (edit == PAIR && i + 1 < n)
        set_pair(t, i, kind < 128 ? creall(value) : 0, 1 + far % 3, exponent);
    for (int64_t k = 0; edit == STIFF && k + 1 < n; k += random_between(random, 2, 3)) {
        const long double frequency = exp2l(random_uniform(random, -1, 1) * (far % 32));
        set_pair(t, k, -scaled(frequency, -(near % 16)), frequency, kind < 128 ? 0 : exponent);
    }
    for (int64_t column = 0; column < n; column++) {
        for (int64_t row = 0; row <= column + 1 && row < n; row++) {
            const number a = schur_entry(t, row, column);
            if (edit == DIAGONAL && row == column && (kind < 128 || (row >= i && row <= j)))
                set(t, row, column, value);
            else if (edit == GRADED)
                set(t, row, column,
                    scaled_number(a, kind < 128 ? exponent * column / n - exponent * row / n
                                                : (int64_t)exponent * ((column > i) - (row > i))));
            else if (edit == SCALED && (kind < 128 || row >= i))
                set(t, row, column, scaled_number(a, exponent));
            else if (edit == UNCOUPLED &&
                     (kind & 64 ? row < i && column >= i : column > row + (kind & 32 ? 1 : 0)))
                set(t, row, column, 0);
        }
    }
}

/* A block has equal diagonal entries, and the others are of opposite signs. */
static void standardise(const struct schur *t)
{
    for (int64_t k = 0; k + 1 < t->order; k++) {
        const long double above = creall(schur_entry(t, k, k + 1)),
                          below = creall(schur_entry(t, k + 1, k));
        const bool is_block = below != 0 && above != 0 && first_of_pivot(t, k) == k;
        set(t, k + 1, k, is_block ? -copysignl(below, above) : 0);
        if (is_block)
            set(t, k + 1, k + 1, schur_entry(t, k, k));
    }
}

struct schur scripted_form(struct script *s, const struct precision *p, int64_t most_order)
{
    const int64_t order = choose_size(s, most_order);
    const int form = choose(s, 2 * FORMS), edits = choose(s, 5);
    uint64_t random = (uint64_t)choose(s, 256);
    const struct schur t =
        new_schur(p, order, form % 2, form < FORMS ? RANDOM_FORM : form - FORMS, &random);
    for (int64_t j = 0; j < order; j++)
        for (int64_t i = j + 1 + !p->is_complex; i < order; i++)
            set(&t, i, j, 0);
    for (int edit = 0; edit < edits; edit++)
        edit_form(s, &t, &random);
    standardise(&t);
    return t;
}

static void fill_c(struct script *s, const struct equation *e)
{
    enum pattern { RANDOM_C, CONSTANT_C, IDENTITY_C, GRADED_C, ZERO_C, PATTERNS };
    const struct precision *p = e->p;
    const int64_t m = e->a.order, count = m * e->b.order;
    const enum pattern pattern = choose(s, PATTERNS);
    const number level = choose_number(s, p);
    const int64_t fall = 2 * (int64_t)choose_exponent(s, p);
    uint64_t random = (uint64_t)count;
    for (int64_t k = 0; k < count; k++) {
        const double re = random_uniform(&random, -1, 1);
        const number any = times(level, make_number(re, random_uniform(&random, -1, 1)));
        put(p, e->c, k,
            within_range(p, pattern == RANDOM_C     ? any
                            : pattern == CONSTANT_C ? level
                            : pattern == IDENTITY_C ? k % m == k / m ? level : 0
                            : pattern == GRADED_C   ? scaled_number(any, fall * (k % m) / m)
                                                    : 0));
    }
    for (int edits = choose(s, 4); edits > 0; edits--) {
        const int where = choose(s, 256), special = choose(s, 256);
        const number value = choose_number(s, p);
        put(p, e->c, where * count / 256, special < 232 ? value : choose_special(s));
    }
}

struct equation scripted_equation(struct script *s, const struct precision *p, int64_t most_order)
{
    const int variant = choose(s, 36), lyapunov = choose(s, 4);
    struct equation e = {p, .transa = (blatrs_trans)(BLATRS_NO_TRANS + variant % 3),
                         .transb = (blatrs_trans)(BLATRS_NO_TRANS + variant / 3 % 3),
                         .sign = variant / 9 % 2 ? -1 : 1, .by_rows = variant / 18};
    struct script again = *s;
    e.a = scripted_form(s, p, most_order);
    e.b = scripted_form(lyapunov == 0 ? &again : s, p, most_order);
    e.c = allocate(e.a.order * e.b.order, p->size);
    fill_c(s, &e);
    return e;
}
