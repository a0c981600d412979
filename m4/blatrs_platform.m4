# BLATRS_PLATFORM
# ---------------
# The probes for src/host/platform.h, and for the options of GNU ld. Each has a POSIX way beside it.
AC_DEFUN([BLATRS_PLATFORM], [
AC_ARG_ENABLE([posix-only],
  [AS_HELP_STRING([--enable-posix-only], [use nothing that is particular to Linux, glibc, ELF or GNU ld])],
  [], [enable_posix_only=no])

_BLATRS_PROBE([LINUX], [the system calls of Linux], [#include <errno.h>
#include <link.h>
#include <pthread.h>
#include <sched.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/syscall.h>],
  [static cpu_set_t cpus; pthread_attr_t attributes;
   return SYS_tgkill + MADV_HUGEPAGE + *program_invocation_short_name + !getauxval(AT_EXECFN) +
     sched_getaffinity(0, sizeof cpus, &cpus) + pthread_getattr_np(pthread_self(), &attributes);])
_BLATRS_PROBE([SYS_SINGLE_THREADED_H], [a way to know that there are no threads],
  [#include <sys/single_threaded.h>], [return __libc_single_threaded;])
_BLATRS_PROBE([SWAPCONTEXT], [a way to change stacks], [#include <ucontext.h>],
  [ucontext_t context; return getcontext(&context) + swapcontext(&context, &context);])
_BLATRS_PROBE([INITIAL_EXEC], [static thread-local storage for late libraries], [#include <stdlib.h>],
  [return __GLIBC__;])
_BLATRS_PROBE([WEAK_SYMBOLS], [weak symbols], [__attribute__((weak)) void no_such_function(void);],
  [return !no_such_function;])
AM_CONDITIONAL([WEAK_SYMBOLS], [test $blatrs_WEAK_SYMBOLS = yes])
_BLATRS_PROBE([ALIASES], [aliases], [void one(void) {} void other(void) __attribute__((alias("one")));],
  [other();])

blatrs_saved_LDFLAGS=$LDFLAGS
echo '{ global: main; local: *; };' >conftest.map
LDFLAGS="$LDFLAGS -Wl,--push-state,--no-as-needed,--whole-archive,--pop-state,--version-script=conftest.map"
_BLATRS_PROBE([GNU_LINKER], [the options of GNU ld])
LDFLAGS="$blatrs_saved_LDFLAGS -Wl,-z,nodelete"
_BLATRS_PROBE([NODELETE], [a way for a library to outlast dlclose])
LDFLAGS=$blatrs_saved_LDFLAGS
test $blatrs_NODELETE = no || NODELETE=-Wl,-z,nodelete
AC_SUBST([NODELETE])
AM_CONDITIONAL([GNU_LINKER], [test $blatrs_GNU_LINKER = yes])

blatrs_saved_LIBS=$LIBS LIBS="$DL_LIBS $LIBS"
_BLATRS_PROBE([DYNAMIC_LINKER], [the dynamic linker of glibc], [#include <dlfcn.h>
#include <pthread.h>],
  [Dl_info info; void *map;
   return dladdr1(&map, &info, &map, RTLD_DL_LINKMAP) + dlinfo(map, RTLD_DI_ORIGIN, &map) +
     pthread_timedjoin_np(pthread_self(), 0, 0);])
LIBS=$blatrs_saved_LIBS

dnl Otherwise the core is linked with all that it needs.
blatrs_modules=0
AS_CASE([$enable_shared$blatrs_LINUX$blatrs_WEAK_SYMBOLS$blatrs_GNU_LINKER$blatrs_DYNAMIC_LINKER],
  [*no*], [], [blatrs_modules=1])
AC_DEFINE_UNQUOTED([LOADS_MODULES], [$blatrs_modules], [Whether the shared core opens modules when it needs them.])
AM_CONDITIONAL([LOADS_MODULES], [test $blatrs_modules = 1])
])

# _BLATRS_PROBE(NAME, DESCRIPTION, PROLOGUE, BODY)
# ------------------------------------------------
# Defines HAVE_NAME as 1 or 0, and sets blatrs_NAME to yes or no.
AC_DEFUN([_BLATRS_PROBE], [
AC_MSG_CHECKING([for $2])
blatrs_$1=no
AS_IF([test "$enable_posix_only" = no], [AC_LINK_IFELSE([AC_LANG_PROGRAM([[$3]], [[$4]])], [blatrs_$1=yes])])
AC_MSG_RESULT([$blatrs_$1])
AC_DEFINE_UNQUOTED([HAVE_$1], [`test $blatrs_$1 = yes && echo 1 || echo 0`], [Whether to use $2.])
])

# BLATRS_CFLAG(VARIABLE, FLAG)
# ----------------------------
# Substitutes the flag, if the compiler takes it.
AC_DEFUN([BLATRS_CFLAG], [
AC_MSG_CHECKING([whether $CC takes $2])
blatrs_given_cflags=$CFLAGS CFLAGS="$CFLAGS -Werror $2"
AC_COMPILE_IFELSE([AC_LANG_SOURCE([extern int unused;])], [$1=$2; AC_MSG_RESULT([yes])], [AC_MSG_RESULT([no])])
CFLAGS=$blatrs_given_cflags
AC_SUBST([$1])
])
