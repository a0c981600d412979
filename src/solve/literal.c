/* Substitution with no care at all. A caller of LAPACK's plain solves expects IEEE arithmetic to
 * run its course on a NaN, an infinity or a zero pivot. */
#include "solve/job.h"
#include "wide/complex.h"

INLINE void subtract_term(const struct triangle *t, struct block x, int64_t i, int64_t k)
{
    const real *a = const_entry(t->entries, i, k), *solved = entry(x, k, 0);
    const real im = PARTS == 1 ? 0 : t->conjugate ? -a[PARTS - 1] : a[PARTS - 1];
    const real re_part = solved[0], im_part = solved[PARTS - 1];
    real *r = entry(x, i, 0);
    r[0] -= PARTS == 1 ? a[0] * re_part : a[0] * re_part - im * im_part;
    if (PARTS == 2)
        r[PARTS - 1] -= a[0] * im_part + im * re_part;
}

static void divide_literally(real *r, const real *d, bool conjugate)
{
    const real re = d[0], im = PARTS == 1 ? 0 : conjugate ? -d[PARTS - 1] : d[PARTS - 1];
    const real r_re = r[0], r_im = r[PARTS - 1];
    if (im == 0) {
        r[PARTS - 1] = r_im / re;
        r[0] = r_re / re;
    } else if (is_finite(r) && is_finite(d)) {
        const struct wide_complex x =
            wide_quotient(wide_entry(r, 0, false), wide_entry(d, 0, conjugate));
        scale_entry(r, scaling_by((int64_t)store_wide(r, x)));
    } else {
        r[PARTS - 1] = (r_im * re - r_re * im) / (re * re + im * im);
        r[0] = (r_re * re + r_im * im) / (re * re + im * im);
    }
}

static void interchange_with(struct block x, int64_t row, int64_t other)
{
    real kept[PARTS];
    copy_entry(kept, entry(x, row, 0));
    copy_entry(entry(x, row, 0), entry(x, other, 0));
    copy_entry(entry(x, other, 0), kept);
}

static void substitute_literally(const struct triangle *t, struct block x)
{
    const bool by_columns =
        t->interchanges.at ? interchanges_first(t) : has_contiguous_columns(t->entries);
    for (int64_t i = 0; i < t->order; i++) {
        for (int64_t k = larger(0, i - t->band); k < i && !by_columns; k++)
            subtract_term(t, x, i, k);
        if (t->interchanges.at)
            interchange_with(x, i, interchanged_row(t, i));
        if (!t->unit)
            divide_literally(entry(x, i, 0), const_entry(t->entries, i, i), t->conjugate);
        for (int64_t k = i + 1; k <= smaller(i + t->band, t->order - 1) && by_columns; k++)
            subtract_term(t, x, k, i);
    }
}

void TYPED(solve_literally)(const struct problem *p, int64_t column)
{
    const int64_t order = p->t[0].order;
    const struct block x = block_from(p->b, 0, column);
    interchange_rows(p->interchanges, false, x, order, 1);
    for (int factor = 0; factor < p->factors; factor++)
        substitute_literally(&p->t[factor], factor == 0 ? x : rows_reversed(x, order));
    interchange_rows(p->interchanges, true, x, order, 1);
}
