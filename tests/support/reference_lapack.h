/* Reference LAPACK, as a `lapack`. It is a header, so that only its users need the dynamic loader.
 */
#ifndef TEST_REFERENCE_LAPACK_H
#define TEST_REFERENCE_LAPACK_H

#include "lapack.h"
#include "tap.h"

#include <dlfcn.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

static void *reference_library;

/* LAPACK's calls of itself must not reach the drop-in. */
static void *open_privately(const char *variable, const char *pattern)
{
    void *library = NULL;
#if defined(RTLD_DEEPBIND) && !defined(__SANITIZE_ADDRESS__)
    glob_t found;
    if (glob(getenv(variable) ? getenv(variable) : pattern, 0, NULL, &found) != 0)
        return NULL;
    for (size_t i = 0; i < found.gl_pathc && !library; i++)
        library = dlopen(found.gl_pathv[i], RTLD_NOW | RTLD_DEEPBIND);
    globfree(&found);
#else
    (void)variable;
    (void)pattern;
#endif
    return library;
}

static lapack_routine reference(const struct precision *p, const char *name)
{
    char symbol[16];
    (void)snprintf(symbol, sizeof symbol, "%c%s_", p->letter, name);
    return (lapack_routine)dlsym(reference_library, symbol);
}

/* Loads it, or reports a skipped test. */
static bool has_reference_lapack(void)
{
    if (open_privately("BLATRS_REFERENCE_BLAS", "/usr/lib/*/blas/libblas.so.3"))
        reference_library =
            open_privately("BLATRS_REFERENCE_LAPACK", "/usr/lib/*/lapack/liblapack.so.3");
    if (reference_library && reference(precisions, "trsyl3"))
        return true;
    tap_skip("beside LAPACK", "no reference LAPACK 3.11 or later can be loaded");
    return false;
}

#endif
