# BLATRS_BLIS
# -----------
# Finds BLIS and decides how it is linked. Substitutes:
#   BLIS_CPPFLAGS     to compile src/blis
#   BLIS_LINK         to link it into the shared core
#   BLIS_OPENMP       the flag for OpenMP, if the core cannot do without it
#   BLIS_STATIC_LIBS  for clients of our static libraries
#   BLIS_BY_NAME      the -l flag there, but for the very kind of file that configure chose
AC_DEFUN([BLATRS_BLIS], [
AC_ARG_WITH([blis],
  [AS_HELP_STRING([--with-blis=PREFIX], [use the BLIS that is installed under PREFIX])])
AC_ARG_WITH([blis-includedir],
  [AS_HELP_STRING([--with-blis-includedir=DIR], [the directory of blis.h])])
AC_ARG_WITH([blis-libdir],
  [AS_HELP_STRING([--with-blis-libdir=DIR], [the directory of libblis])])
AC_ARG_ENABLE([shared-blis],
  [AS_HELP_STRING([--enable-shared-blis], [link libblis.so instead of embedding libblis.a])],
  [], [enable_shared_blis=if_needed])

AS_CASE([$with_blis],
  [no], [AC_MSG_ERROR([blatrs cannot be built without BLIS])],
  [''|yes], [],
  [for dir in "$with_blis/include/blis" "$with_blis/include"; do
     test -f "$dir/blis.h" && : "${with_blis_includedir:=$dir}"
   done
   _BLATRS_FIND_LIBDIR([_BLATRS_LIBDIRS([$with_blis])])
   dnl Debian keeps the header in a directory that the compiler already searches.
   AS_IF([test -z "$with_blis_libdir"],
     [AC_MSG_ERROR([no libblis under $with_blis. Give --with-blis the prefix that BLIS was installed to.])])])

dnl Fedora and BLIS's own installation keep the header in a directory of its own.
AS_IF([test -z "$with_blis_includedir"],
  [AC_COMPILE_IFELSE([AC_LANG_SOURCE([[#if !__has_include(<blis.h>)
      #error
      #endif]])], [],
    [for dir in `echo "$CPPFLAGS" | sed 's/-I//g'` /usr/local/include /usr/include; do
       test -f "$dir/blis/blis.h" && : "${with_blis_includedir:=$dir/blis}"
     done])])
dnl As a system header, because blis.h is full of warnings.
BLIS_CPPFLAGS=${with_blis_includedir:+-isystem $with_blis_includedir}
blatrs_advice="Install it (Debian and Ubuntu: libblis-dev; Fedora: blis-devel), or use --with-blis=PREFIX."

dnl A header that is not the system's goes with the library of its own installation, or else with
dnl one that LDFLAGS leads to.
blatrs_header=`echo '@%:@include <blis.h>' | $CC $CPPFLAGS $BLIS_CPPFLAGS -M -xc - 2>/dev/null | tr ' ' '\n' | grep '/blis\.h$' | sed 1q`
AS_CASE([$blatrs_header], [''|/usr/include/*], [],
  [_BLATRS_FIND_LIBDIR([_BLATRS_LIBDIRS([${blatrs_header%/include/*}]) `echo " $LDFLAGS" | sed 's/ -L/ /g'`])])

dnl A threaded build of AMD's fork is named libblis-mt.
AS_CASE([$enable_shared_blis], [yes], [blatrs_suffixes="so dylib"], [no], [blatrs_suffixes=a],
  [blatrs_suffixes="a so dylib"])
for blatrs_suffix in $blatrs_suffixes; do
  for blatrs_name in blis blis-mt; do
    AS_IF([test -n "$with_blis_libdir"],
      [blatrs_file=$with_blis_libdir/lib$blatrs_name.$blatrs_suffix],
      [blatrs_file=`$CC -print-file-name=lib$blatrs_name.$blatrs_suffix`
       for flag in $LDFLAGS -L/usr/local/lib; do
         test -f "$blatrs_file" || blatrs_file=${flag#-L}/lib$blatrs_name.$blatrs_suffix
       done])
    test -f "$blatrs_file" && break 2
  done
done
AS_IF([test "$enable_shared_blis" = if_needed],
  [AS_IF([test -f "$blatrs_file" && test $blatrs_suffix != a], [enable_shared_blis=yes], [enable_shared_blis=no])])
dnl The linker may know of a shared library that this search does not.
test -f "$blatrs_file" || blatrs_name=blis
BLIS_BY_NAME=-l$blatrs_name
BLIS_STATIC_LIBS="${with_blis_libdir:+-L$with_blis_libdir }-l$blatrs_name"

AS_IF([test "$enable_shared_blis" = yes],
  [BLIS_LINK="${with_blis_libdir:+-Wl,-rpath,$with_blis_libdir }$BLIS_STATIC_LIBS"
   AC_DEFINE([SHARED_BLIS], [1], [Define if other libraries may call the same BLIS.])
   blatrs_blis_library="shared (${with_blis_libdir:-default path})"],
  [dnl Through -Wl, so that Libtool neither unpacks the archive nor hands it on to clients.
   BLIS_LINK=-Wl,$blatrs_file,-lm,-lpthread
   test $blatrs_GNU_LINKER = no || BLIS_BY_NAME=-l:lib$blatrs_name.a
   blatrs_blis_library="embedded ($blatrs_file)"])

blatrs_saved_CPPFLAGS=$CPPFLAGS blatrs_saved_CFLAGS=$CFLAGS blatrs_saved_LIBS=$LIBS
CPPFLAGS="$CPPFLAGS $BLIS_CPPFLAGS" CFLAGS="$CFLAGS $OPENMP_CFLAGS"
AC_CHECK_HEADER([blis.h], [], [AC_MSG_ERROR([BLIS was not found. $blatrs_advice])], [/**/])
AS_IF([test "$enable_shared_blis" != yes && test ! -f "$blatrs_file"],
  [AC_MSG_ERROR([blis.h was found, but not libblis.a. Install it (Debian and Ubuntu: libblis-dev), name its directory with --with-blis-libdir, or use --enable-shared-blis.])])

LIBS="$BLIS_LINK $LIBS"
blatrs_pairing="$blatrs_header and $blatrs_file may be from different builds. Name one with --with-blis=PREFIX or --with-blis-libdir=DIR, or try --enable-shared-blis."
m4_define([_BLATRS_PRODUCT], [AC_LANG_PROGRAM([[#include <blis.h>]],
    [[double one = 1, a = 2, b = 3, c = 4;
      rntm_t runtime = BLIS_RNTM_INITIALIZER;
      if ((int)bli_info_get_int_type_size() != 8 * (int)sizeof(gint_t))
        return 1;
      bli_rntm_set_num_threads(1, &runtime);
      bli_rntm_disable_l3_sup(&runtime);
      bli_dgemm_ex(BLIS_NO_TRANSPOSE, BLIS_NO_TRANSPOSE, 1, 1, 1, &one, &a, 1, 1, &b, 1, 1, &one, &c, 1, 1, 0, &runtime);
      return c != 10;]])])dnl
AC_MSG_CHECKING([whether BLIS links])
AC_LINK_IFELSE([_BLATRS_PRODUCT], [AC_MSG_RESULT([yes])],
  [AC_MSG_RESULT([no])
   AC_MSG_ERROR([BLIS does not link; see config.log. $blatrs_pairing])])
dnl With status 127 the dynamic linker has given up, as when a shared BLIS is not yet on the run path.
AC_RUN_IFELSE([_BLATRS_PRODUCT], [],
  [AS_IF([test $ac_status = 127], [AC_MSG_WARN([A program that links BLIS does not start; see config.log.])],
     [AC_MSG_ERROR([BLIS links but cannot multiply. $blatrs_pairing])])],
  [:])

AC_MSG_CHECKING([which context interface BLIS has])
blatrs_context=UNKNOWN
_BLATRS_TRY_CONTEXT([0_9], [dgemm_ukr_ft], [double], [double], [], [dpackm_cxk_ker_ft], [], [],
  [bli_cntx_set_l3_nat_ukrs(0, &context); bli_cntx_set_packm_kers(0, &context);])
_BLATRS_TRY_CONTEXT([1], [gemm_ukr_ft], [const void], [void], [const], [packm_cxk_ker_ft], [], [],
  [bli_cntx_set_ukrs(&context, BLIS_PACKM_MRXK_KER, BLIS_VA_END);])
_BLATRS_TRY_CONTEXT([2], [gemm_ukr_ft], [const void], [void], [const], [packm_cxk_ker_ft],
  [dim_t, dim_t,], [const void *,],
  [bli_gks_init_ref_cntx(&context); bli_cntx_set_ukr2s(&context, BLIS_PACKM_KER, BLIS_VA_END);])
AC_MSG_RESULT([$blatrs_context])
AC_DEFINE([CONTEXT_UNKNOWN], [0], [BLIS runs only its own kernels.])
AC_DEFINE([CONTEXT_0_9], [1], [The context interface of BLIS 0.9.])
AC_DEFINE([CONTEXT_1], [2], [The context interface of BLIS 1.x.])
AC_DEFINE([CONTEXT_2], [3], [The context interface of BLIS 2.x.])
AC_DEFINE_UNQUOTED([CONTEXT_INTERFACE], [CONTEXT_$blatrs_context], [The one that this BLIS has.])

dnl An embedded BLIS that was built for OpenMP gets stand-ins for the runtime, if those are enough.
BLIS_OPENMP= blatrs_serial_openmp=no blatrs_core_summary="needs no OpenMP"
blatrs_blis_module=no
AS_IF([test $blatrs_modules = 0], [BLIS_OPENMP=$OPENMP_CFLAGS blatrs_core_summary="is linked with OpenMP"],
[test "$enable_shared_blis" != yes], [
  AC_MSG_CHECKING([whether BLIS links without OpenMP])
  CFLAGS=$blatrs_saved_CFLAGS
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include "$srcdir/src/host/serial_openmp.c"
      void bli_init(void), bli_sgemm_ex(void), bli_dgemm_ex(void);]],
      [[bli_init(); bli_sgemm_ex(); bli_dgemm_ex();]])],
    [blatrs_serial_openmp=yes],
    [BLIS_OPENMP=$OPENMP_CFLAGS blatrs_core_summary="loads OpenMP at once, as this BLIS needs it"])
  AC_MSG_RESULT([$blatrs_serial_openmp])
], [blatrs_blis_module=yes blatrs_core_summary="opens the shared BLIS privately"])
AM_CONDITIONAL([BLIS_MODULE], [test $blatrs_blis_module = yes])
AM_CONDITIONAL([SERIAL_OPENMP], [test $blatrs_serial_openmp = yes])

CPPFLAGS=$blatrs_saved_CPPFLAGS CFLAGS=$blatrs_saved_CFLAGS LIBS=$blatrs_saved_LIBS
AC_SUBST([BLIS_CPPFLAGS])
AC_SUBST([BLIS_LINK])
AC_SUBST([BLIS_OPENMP])
AC_SUBST([BLIS_STATIC_LIBS])
AC_SUBST([BLIS_BY_NAME])
])

# _BLATRS_LIBDIRS(PREFIX)
# -----------------------
AC_DEFUN([_BLATRS_LIBDIRS], ["$1/lib" "$1/lib64" "$1/lib/`$CC -print-multiarch 2>/dev/null`"])

# _BLATRS_FIND_LIBDIR(DIRECTORIES)
# --------------------------------
# Sets with_blis_libdir to the first that has a BLIS, unless it is set. It may become a run path, so
# it is made absolute.
AC_DEFUN([_BLATRS_FIND_LIBDIR],
[for dir in $1; do
  for file in "$dir"/libblis.* "$dir"/libblis-mt.*; do
    test -z "$with_blis_libdir" && test -f "$file" && with_blis_libdir=`cd "$dir" && pwd`
  done
done])

# _BLATRS_TRY_CONTEXT(NAME, MICROKERNEL-TYPE, INPUT, OUTPUT, CONST, PACK-TYPE,
#                     EXTRA-PACK-SIZES, EXTRA-PACK-POINTER, CALLS)
# ---------------------------------------------------------------------------
# Kernels are registered as untyped pointers, so their signatures are matched here: AMD's fork
# has the names of 0.9 and another microkernel. Releases differ on whether the hints are const.
AC_DEFUN([_BLATRS_TRY_CONTEXT], [
AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <blis.h>
#define MICROKERNEL(hints) \
  void (*)(dim_t, dim_t, dim_t, $3 *, $3 *, $3 *, $3 *, $4 *, inc_t, inc_t, hints *, $5 cntx_t *)
_Static_assert(_Generic(($2)0, MICROKERNEL(auxinfo_t): 1, MICROKERNEL(const auxinfo_t): 1), "");
_Static_assert(_Generic(($6)0, void (*)(conj_t, pack_t, dim_t, $7 dim_t, dim_t, $3 *, $3 *,
                                        inc_t, inc_t, $4 *, inc_t, $8 $5 cntx_t *): 1), "");]],
    [[static cntx_t context; $9]])],
  [blatrs_context=$1])
])
