/* Bytes that describe a problem: a header, and then short records that each add one feature. Any
 * bytes will do, and a small change to them makes a small change to the problem. */
#ifndef TEST_SCRIPT_H
#define TEST_SCRIPT_H

#include "equation.h"
#include "trial.h"

struct script {
    const uint8_t *at;
    size_t left;
};

/* From 0 up to `count`, which is at most 256. A script that has ended gives 0. */
static inline int choose(struct script *s, int count)
{
    if (s->left == 0)
        return 0;
    s->left--;
    return *s->at++ % count;
}

/* script.c. Seeded bytes, in the room given. */
enum { LONGEST_SCRIPT = 256 };
struct script random_script(uint8_t room[LONGEST_SCRIPT], uint64_t *random);
/* In hexadecimal, as a diagnostic. Returns false. */
bool print_script(struct script s);
/* Returns how many bytes the text starts with. */
size_t read_hexadecimal(uint8_t room[LONGEST_SCRIPT], const char *text);

/* A size from 1 to `most`: mostly small, or at the edge of a block or a tile. */
int64_t choose_size(struct script *s, int64_t most);
/* Any exponent of the precision: mostly near 0, or near an end of the range. */
int choose_exponent(struct script *s, const struct precision *p);
/* A finite number. Complex ones are real, imaginary, or have parts of any two sizes. */
number choose_number(struct script *s, const struct precision *p);
/* NaN, an infinity or zero. */
number choose_special(struct script *s);
/* The nearest number that does not overflow. Zero, NaN and infinity stay as they are. */
number within_range(const struct precision *p, number z);

/* scripted_trial.c: in a variant that LAPACK has, if `for_lapack`. */
struct trial scripted_trial(struct script *s, const struct precision *p, enum routine_kind routine,
                            bool for_lapack, int64_t most_order, int64_t most_columns);

/* scripted_form.c: forms are zero below their subdiagonal, as LAPACK's norms read all of them. */
struct schur scripted_form(struct script *s, const struct precision *p, int64_t most_order);
struct equation scripted_equation(struct script *s, const struct precision *p, int64_t most_order);

#endif
