/* Seeded systems of the kinds that trouble a solver. */
#ifndef TEST_GENERATE_H
#define TEST_GENERATE_H

#include "system.h"

enum kind {
    BENIGN,
    SPARSE,
    MILD_GROWTH,
    STEEP_GROWTH,
    SUDDEN_GROWTH,
    DECAY,
    DECAYING_BAND,
    VALLEYS,
    ZERO_BLOCKS,
    DECAY_THEN_GROWTH,
    DECOUPLED_GROWTH,
    UNIFORMLY_EXTREME,
    WHOLE_RANGE,
    SPARSE_WHOLE_RANGE,
    JOINED,
    CANCELLING,
    SUBNORMAL_ROWS,
    RESCALED, /* one of those above */
    ZERO_PIVOTS,
    NONFINITE_B,
    NONFINITE_A,
    KINDS
};

extern const char *const kind_names[KINDS];

/* B mixes ordinary, huge, tiny, zero and unit columns. To keep checking cheap, the columns of a
 * wide B repeat a few. Half of the systems have no cancellation. */
void generate(const struct system *s, enum kind kind, uint64_t *random);

/* Both parts are normally distributed. */
number random_normal_number(uint64_t *random);

/* Small shifts, huge ones, and ones that equal a pivot or nearly do. */
void add_shifts(struct system *s, enum kind kind, uint64_t *random);

/* A system with sizes near the edges of tiles and panels, or a small one of any size. */
struct system random_shape(const struct precision *p, struct variant v, uint64_t *random);

#endif
