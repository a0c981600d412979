/* Calls of LAPACK's routines by name, in the drop-in or in another library. */
#ifndef TEST_LAPACK_H
#define TEST_LAPACK_H

#include "system.h"

typedef void (*lapack_routine)(void);
/* A library finds a routine, such as "trtrs", in a precision. */
typedef lapack_routine lapack(const struct precision *p, const char *name);
lapack drop_in;

/* Every argument is a pointer. The hidden lengths of the flags are added. */
#define CALL_LAPACK(routine, ...) call_lapack(routine, (const void *[MOST_ARGUMENTS]){__VA_ARGS__})
#define INTEGER(value) (&(int32_t){(int32_t)(value)})
enum { MOST_ARGUMENTS = 20 };
void call_lapack(lapack_routine routine, const void *arguments[MOST_ARGUMENTS]);

struct flags {
    char uplo, trans, diag;
};

static inline struct flags flags_of(struct variant v)
{
    return (struct flags){"UL"[v.uplo - BLATRS_UPPER], "NTC"[v.trans - BLATRS_NO_TRANS],
                          "NU"[v.diag - BLATRS_NON_UNIT]};
}

#endif
