AC_PREREQ([2.69])
AC_INIT([blatrs],
  m4_esyscmd_s([sed -n 's/^#define BLATRS_VERSION_STRING "\(.*\)"/\1/p' include/blatrs.h]))
AC_CONFIG_SRCDIR([include/blatrs.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AC_CONFIG_HEADERS([config.h])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

# current:revision:age. Interfaces are only ever added, so current and age rise together.
AC_SUBST([LIBRARY_VERSION], [4:0:4])
# The other libraries have had fewer interfaces.
AC_SUBST([ILP64_VERSION], [3:0:3])
AC_SUBST([GRID_VERSION], [1:4:1])
AC_SUBST([BLAS_VERSION], [0:2:0])

AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AC_PROG_AWK
AC_PROG_LN_S
AM_PROG_AR
LT_INIT([pic-only])
AC_CANONICAL_HOST

AC_MSG_CHECKING([for C11 with GNU attributes and built-ins])
AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[#include <stdatomic.h>
    __attribute__((visibility("default"))) _Thread_local _Atomic int counter;]],
    [[int product; return __builtin_mul_overflow(counter, 2, &product);]])],
  [AC_MSG_RESULT([yes])],
  [AC_MSG_RESULT([no])
   AC_MSG_ERROR([blatrs needs a C11 compiler such as GCC or Clang.])])

AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__
    #error
    #endif]])], [],
  [AC_MSG_ERROR([blatrs finds overflow by its infinities. Remove -ffast-math, -Ofast and -ffinite-math-only from CFLAGS.])])

AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[#include <float.h>
    #if FLT_EVAL_METHOD != 0 && FLT_EVAL_METHOD != 16
    #error
    #endif]])], [],
  [AC_MSG_ERROR([This compiler keeps excess precision in registers, so results would depend on the threads. On x86, add -msse2 -mfpmath=sse to CFLAGS.])])

AC_OPENMP
AS_IF([test "$enable_openmp" = no || test "$ac_cv_prog_c_openmp" = unsupported],
  [AC_MSG_ERROR([OpenMP is required. GCC includes it; for Clang, install libomp-dev (Fedora: libomp-devel; macOS: libomp, with CFLAGS and LDFLAGS that find it).])])
AC_SEARCH_LIBS([sqrt], [m])
AC_SEARCH_LIBS([pthread_create], [pthread])
blatrs_saved_LIBS=$LIBS LIBS=
AC_SEARCH_LIBS([dlopen], [dl])
AC_SUBST([DL_LIBS], [$LIBS])
LIBS=$blatrs_saved_LIBS
blatrs_saved_CFLAGS=$CFLAGS CFLAGS="$CFLAGS $OPENMP_CFLAGS"
AC_CHECK_FUNCS([omp_pause_resource_all])
CFLAGS=$blatrs_saved_CFLAGS

# What a static client links for OpenMP. Only GCC's runtime has a name that any compiler finds.
AC_CHECK_DECL([__clang__], [OPENMP_LIBS=$OPENMP_CFLAGS], [OPENMP_LIBS="-lgomp -lpthread -ldl"])
AC_SUBST([OPENMP_LIBS])

BLATRS_PLATFORM
BLATRS_BLIS
BLATRS_MPI

# The demo shows a plain trsm. OpenBLAS's is the fairer rival, as BLIS misjudges recent CPUs.
AC_CHECK_LIB([openblas], [dtrsm_], [DEMO_BLAS=-lopenblas], [DEMO_BLAS=$BLIS_LINK])
AC_SUBST([DEMO_BLAS])

# GCC spills a register block in inner loops: on aarch64 as its first scheduling pass hoists loads,
# and on x86 unless each loop has its registers allocated apart.
AS_IF([test "$ac_cv_have_decl___clang__" = no],
  [NEON_CFLAGS=-fno-schedule-insns X86_CFLAGS=-fira-region=all])
# Without this, a frame that does not fit a thread's stack can write beyond its guard page.
BLATRS_CFLAG([STACK_CFLAGS], [-fstack-clash-protection])
BLATRS_CFLAG([INTERPOSITION_CFLAGS], [-fno-semantic-interposition])
AC_SUBST([NEON_CFLAGS])
AC_SUBST([X86_CFLAGS])
AS_CASE([$host_cpu], [amd64], [host_cpu=x86_64], [arm64], [host_cpu=aarch64])
AS_CASE([$host_cpu], [x86_64], [blatrs_sets="avx512 avx2 portable"], [aarch64], [blatrs_sets="neon portable"],
  [blatrs_sets=portable])
AC_ARG_WITH([only-kernels],
  [AS_HELP_STRING([--with-only-kernels=SET], [for tests: compile one kernel set, which the CPU must be able to run])],
  [AS_IF([printf '%s\n' $blatrs_sets | grep -qxF -e "$withval"], [blatrs_sets=$withval],
     [AC_MSG_ERROR([--with-only-kernels takes one of: $blatrs_sets])])
   AC_DEFINE_UNQUOTED([ONLY_SET], [$blatrs_sets], [The only kernel set that is compiled.])])
m4_foreach_w([name], [avx512 avx2 neon portable],
  [AM_CONDITIONAL([BUILDS_]name, [echo "$blatrs_sets" | grep -qw ]name)
])dnl
AS_IF([test $blatrs_context = UNKNOWN], [KERNEL_SETS=blis], [KERNEL_SETS="$blatrs_sets blis"])
AC_SUBST([KERNEL_SETS])

# Without shared libraries, every client is a static one.
AM_CONDITIONAL([SHARED], [test "$enable_shared" = yes])
STATIC_LIBS=
test $blatrs_GNU_LINKER = yes || STATIC_LIBS="-lblatrs-core -lblatrs-core-openmp "
STATIC_LIBS="$STATIC_LIBS$BLIS_STATIC_LIBS $OPENMP_LIBS $NODELETE $LIBS"
AS_IF([test "$enable_shared" = yes], [PRIVATE_LIBS=$STATIC_LIBS], [PUBLIC_LIBS=$STATIC_LIBS])
AC_SUBST([PRIVATE_LIBS])
AC_SUBST([PUBLIC_LIBS])

# Only `make python-package` and its tests need Python.
AC_ARG_VAR([PYTHON], [the Python whose headers the package is built with])
AC_MSG_CHECKING([for the headers of Python 3.11 or later])
blatrs_python=no blatrs_saved_path=$C_INCLUDE_PATH
for python in "${PYTHON:-/usr/bin/python3}" "${PYTHON:-python3}"; do
  blatrs_headers=`"$python" -c 'import sysconfig; print(sysconfig.get_path("include"))' 2>/dev/null` || continue
  dnl A flag could not carry a space in the name.
  export C_INCLUDE_PATH="$blatrs_headers${blatrs_saved_path:+:$blatrs_saved_path}"
  AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[#define Py_LIMITED_API 0x030b0000
      #include <Python.h>]], [[Py_buffer view; (void)view;]])],
    [blatrs_python=$python PYTHON_INCLUDEDIR=$blatrs_headers; break])
done
C_INCLUDE_PATH=$blatrs_saved_path
test -n "$C_INCLUDE_PATH" || unset C_INCLUDE_PATH
AC_MSG_RESULT([$blatrs_python])
PYTHON_OBSTACLE="it needs shared libraries, and Python 3.11 or later with its headers (Debian and Ubuntu: python3-dev; Fedora: python3-devel)."
AS_IF(["$python" -c 'import sys, sysconfig; sys.exit(not sysconfig.get_config_var("Py_GIL_DISABLED"))' 2>/dev/null],
  [blatrs_python=no PYTHON_OBSTACLE="a free-threaded Python has no stable ABI. Use a Python with the GIL."])
AS_CASE([$host_os], [darwin*], [PYTHON_MODULE_FLAGS="-bundle -undefined dynamic_lookup"], [PYTHON_MODULE_FLAGS=-shared])
AC_SUBST([PYTHON_OBSTACLE])
AC_SUBST([PYTHON_MODULE_FLAGS])
AC_SUBST([PYTHON_INCLUDEDIR])
AM_CONDITIONAL([PYTHON_PACKAGE], [test "$blatrs_python" != no && test "$enable_shared" = yes])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT

AC_MSG_NOTICE([

  blatrs $PACKAGE_VERSION
  prefix        $prefix
  compiler      $CC $CFLAGS
  OpenMP        $OPENMP_CFLAGS
  libraries     shared: $enable_shared, static: $enable_static
  BLIS          $blatrs_blis_library
  core          $blatrs_core_summary
  BLIS contexts $blatrs_context
  kernel sets   $KERNEL_SETS
  MPI libraries $blatrs_mpi_summary
])
