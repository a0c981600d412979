#include "trial.h"

#include "latrs.h"
#include "random.h"
#include "tap.h"

#include <stdlib.h>

struct variant variant_for(enum routine_kind routine, int64_t index, bool *cholesky)
{
    return routine == BAND ? lapack_variant(index)
           : routine >= FACTORS
               ? first_variant((int)(index * (routine == BAND_FACTORS ? 2 : 1) % PRODUCT_VARIANTS),
                               cholesky)
               : variant_number((int)(index % (routine == SHIFTED ? NON_UNIT_VARIANTS : VARIANTS)));
}

struct trial new_trial(struct system s, enum routine_kind routine, bool cholesky, enum kind kind,
                       uint64_t *random)
{
    struct trial t = {s, .has_factors = routine >= FACTORS};
    if (t.has_factors)
        t.product = new_product(&s, cholesky);
    if (t.product.pivots) {
        const enum kind other =
            one_in(random, 2) ? kind : (enum kind)random_between(random, 0, ZERO_PIVOTS - 1);
        generate(&t.product.second, other, random);
        for (int64_t i = 0; i < s.order; i++)
            t.product.pivots[i] =
                (int32_t)random_between(random, one_in(random, 4) ? 1 : i + 1, s.order);
    }
    generate(&t.s, kind, random);
    if (routine == SHIFTED)
        add_shifts(&t.s, kind, random);
    if (routine == BAND) {
        const int64_t bands[] = {0,
                                 1,
                                 2,
                                 s.order + 3,
                                 random_between(random, 0, s.order),
                                 random_between(random, 61, 66)};
        const int64_t band = bands[random_between(random, 0, COUNT(bands) - 1)];
        make_banded(&t.s, band, random_between(random, 0, 2));
    }
    if (routine == BAND_FACTORS) {
        int64_t bands[2];
        for (int i = 0; i < 2; i++)
            bands[i] = random_between(random, 0, one_in(random, 2) ? 3 : s.order + 1);
        for (int64_t i = 0; i < s.order && t.product.pivots; i++)
            t.product.pivots[i] = (int32_t)random_between(
                random, i + 1, i + bands[0] < s.order ? i + 1 + bands[0] : s.order);
        make_band_factors(&t.s, &t.product, bands[0], bands[1]);
    }
    return t;
}

void free_trial(struct trial *t)
{
    free(t->product.pivots);
    free(t->product.ab);
    free_system(&t->s);
}
