#include "lapack.h"

#define BLATRS_LAPACK_EVERY_ROUTINE
#define BLATRS_LAPACK_PLAIN_SOLVES
#define BLATRS_LAPACK_INDEFINITE
#define BLATRS_LAPACK_TRIDIAGONAL
#include "blatrs_lapack.h"

#include <string.h>

#define IN_FOUR(name)                                                                            \
    {                                                                                            \
#name,                                                                                   \
        {                                                                                        \
            (lapack_routine) s##name##_, (lapack_routine)d##name##_, (lapack_routine)c##name##_, \
                (lapack_routine)z##name##_                                                       \
        }                                                                                        \
    }

#define IN_COMPLEX(name)                                                       \
    {                                                                          \
#name,                                                                 \
        {                                                                      \
            NULL, NULL, (lapack_routine)c##name##_, (lapack_routine)z##name##_ \
        }                                                                      \
    }

lapack_routine drop_in(const struct precision *p, const char *name)
{
    static const struct named_routine {
        const char *name;
        lapack_routine in[PRECISIONS];
    } routines[] = {IN_FOUR(latrs),    IN_FOUR(latrs3), IN_FOUR(latbs),    IN_FOUR(trtrs),
                    IN_FOUR(getrs),    IN_FOUR(potrs),  IN_FOUR(tbtrs),    IN_FOUR(gbtrs),
                    IN_FOUR(pbtrs),    IN_FOUR(gecon),  IN_FOUR(pocon),    IN_FOUR(trcon),
                    IN_FOUR(gbcon),    IN_FOUR(pbcon),  IN_FOUR(tbcon),    IN_FOUR(trevc),
                    IN_FOUR(trevc3),   IN_FOUR(trsyl),  IN_FOUR(trsyl3),   IN_FOUR(sytrs),
                    IN_FOUR(sytrs2),   IN_FOUR(sycon),  IN_COMPLEX(hetrs), IN_COMPLEX(hetrs2),
                    IN_COMPLEX(hecon), IN_FOUR(gttrs),  IN_FOUR(pttrs),    IN_FOUR(gtcon)};
    const struct named_routine *found = routines;
    while (strcmp(found->name, name) != 0)
        found++;
    return found->in[p - precisions];
}

void call_lapack(lapack_routine routine, const void *arguments[MOST_ARGUMENTS])
{
    typedef uintptr_t word;
    word a[MOST_ARGUMENTS];
    for (int i = 0; i < MOST_ARGUMENTS; i++)
        a[i] = arguments[i] ? (word)arguments[i] : 1;
    ((void (*)(word, word, word, word, word, word, word, word, word, word, word, word, word, word,
               word, word, word, word, word, word))routine)(
        a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8], a[9], a[10], a[11], a[12], a[13],
        a[14], a[15], a[16], a[17], a[18], a[19]);
}
