/* Systems with several features at once, and at any magnitude. */
#ifndef TEST_COMPOSE_H
#define TEST_COMPOSE_H

#include "system.h"

/* Multiplies the equations, the unknowns, A and each column of B by powers of two. */
void rescale_system(const struct system *s, uint64_t *random);

/* Hills, valleys and terms that cancel exactly, one after another, coupled or not. */
void join_blocks(const struct system *s, bool only_cancelling, uint64_t *random);

/* A sparse system whose entries are subnormal, or nearly, in some rows of A and B together. */
void set_subnormal_rows(const struct system *s, uint64_t *random);

#endif
