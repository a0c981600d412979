/* The probe is a right-hand side with an error in every numerator and quotient, of size 1 or a
 * little less, and of a pseudo-random sign. Each enters when the sweep reaches its row. */
#include "tiers/sweep/doubt.h"

/* An error in a quotient equals one in the numerator that is larger by an entry of the pivot. */
static real weight_of_row(const struct triangle *t, int64_t i)
{
    real weight = t->unit ? 1 : real_max(1, size_of(const_entry(t->entries, i, i)));
    if (starts_pivot_2x2(t, i))
        weight = real_max(weight, size_of(const_entry(t->entries, i, i + 1)));
    if (i > 0 && starts_pivot_2x2(t, i - 1))
        weight = real_max(weight, size_of(const_entry(t->entries, i, i - 1)));
    return weight;
}

void TYPED(perturb)(const struct panel *panel, const struct triangle *t, int64_t first_row,
                    struct block x, real *factors)
{
    const struct probe *probe = panel->probe;
    const real *shift = panel->shifts.value;
    for (int64_t i = 0; i < t->order; i++) {
        const int64_t counter = 3 * (probe->first_number + first_row + i);
        const real error[2] = {random_error(counter), PARTS == 2 ? random_error(counter + 1) : 0};
        const real of_row = weight_of_row(t, i);
        factors[i] = 1 + random_error(counter + 2) * PERTURBATION;
        for (int64_t c = 0; c < panel->columns && x.at; c++) {
            if (shift && first_row + i < probe->first_error[c])
                continue;
            const real weight =
                !shift ? of_row
                       : real_max(of_row,
                                  real_max(size_of(shift + c * PARTS),
                                           size_of(shift + (c ^ panel->shifts.paired) * PARTS)));
            for (int part = 0; part < PARTS; part++)
                entry(x, i, c)[part] +=
                    error[part] * (weight * power_of_two(PROBE_EXPONENT + probe->boost));
        }
    }
}

void TYPED(start_probe)(struct probe *probe, bool is_second_factor)
{
    struct panel *panel = &probe->panel;
    panel->probe = probe;
    probe->boost = is_second_factor && is_live(panel, 0)
                       ? larger(0, smaller(panel->state.largest_x[0], MAX_EXPONENT / 2))
                       : 0;
    if (!is_second_factor)
        clear_rows(panel->rows, panel->t.order);
    for (int64_t c = 0; c < panel->columns; c++) {
        clear_column(panel->state, c, LOW);
        panel->state.exponent[c] = panel->given_exponent[c] = panel->rows_exponent[c] =
            PROBE_EXPONENT;
    }
}
