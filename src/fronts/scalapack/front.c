/* The thin drop-in, which passes each call on to its module. */
#include "fronts/scalapack/routines.h"
#include "host/modules.h"
#include "host/process.h"

#include <dlfcn.h>
#include <stdatomic.h>
#include <stdio.h>

/* What the module needs of ScaLAPACK. A program that has a static one must link and export all of
 * it, or two copies of the BLACS would meet. Nothing refers to these names, so a preload needs
 * none. */
__asm__(".globl Cblacs_gridinfo, blacs_get_, pxerbla_");

static routine *const *_Atomic table;

static void load_table(void)
{
    const struct quiet_section section = begin_quietly();
    void *module = blatrs_open_module(MODULE_FILE("scalapack"));
    if (module)
        table = dlsym(module, "blatrs_routine_table");
    end_quietly(section);
}

OPTIONAL routine Cblacs_gridinit, blacs_gridinit_;

/* A program that has ScaLAPACK has all that the module needs, and its first call may come with no
 * memory, or while the dynamic linker is locked. */
__attribute__((constructor)) static void load_beside_scalapack(void)
{
    if (Cblacs_gridinit || blacs_gridinit_)
        load_table();
}

/* A failure ends the program, as the dynamic linker would have. No routine could report it. */
static routine *routine_at(int place)
{
    if (!table)
        load_table();
    routine *const *loaded = table;
    if (!loaded) {
        (void)fprintf(stderr, "libblatrs-scalapack: error while loading its module: %s\n",
                      dlerror());
        _exit(127);
    }
    return loaded[place];
}

/* Every argument is a pointer. Fortran's hidden lengths follow them, and are never read. */
#define LIST_13(T) T a, T b, T c, T d, T e, T f, T g, T h, T i, T j, T k, T l, T m
#define LIST_14(T) LIST_13(T), T n
#define LIST_16(T) LIST_14(T), T o, T p
typedef void *pointer;

#define PASS_ON(name, count)                                                            \
    BLATRS_EXPORT void name(LIST_##count(pointer));                                     \
    void name(LIST_##count(pointer))                                                    \
    {                                                                                   \
        ((void (*)(LIST_##count(pointer)))routine_at(PLACE_OF_##name))(LIST_##count()); \
    }
EACH_ROUTINE(PASS_ON)
