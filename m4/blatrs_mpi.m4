# BLATRS_MPI
# ----------
# Finds an MPI and a ScaLAPACK that was built on it. Defines the conditional MPI, and substitutes
# MPI_CPPFLAGS, MPI_LIBS, SCALAPACK_LIBS, MPIEXEC, and SHARED_SCALAPACK_LIBS, which is empty if
# ScaLAPACK is an archive.
AC_DEFUN([BLATRS_MPI], [
AC_ARG_WITH([mpi],
  [AS_HELP_STRING([--with-mpi],
    [require libblatrs-mpi and libblatrs-scalapack; --without-mpi refuses them (default: if MPI and ScaLAPACK are found)])],
  [], [with_mpi=check])
AC_ARG_VAR([MPICC], [the MPI compiler, which is asked for its flags])
AC_ARG_VAR([MPIEXEC], [the program that starts MPI tests])
AC_ARG_VAR([SCALAPACK_LIBS], [what links a ScaLAPACK for that MPI])

blatrs_mpi=no blatrs_mpi_summary="no (--without-mpi)"
AS_IF([test "$with_mpi" != no], [
  AC_CHECK_PROGS([MPICC], [mpicc])
  AC_CHECK_PROGS([MPIEXEC], [mpiexec mpirun])
  for flag in `test -z "$MPICC" || $MPICC -show 2>/dev/null`; do
    AS_CASE([$flag],
      [-I*], [MPI_CPPFLAGS="$MPI_CPPFLAGS $flag"],
      [-L* | -l* | -Wl,-rpath* | -Wl,/*], [MPI_LIBS="$MPI_LIBS $flag"])
  done
  blatrs_saved_CPPFLAGS=$CPPFLAGS blatrs_saved_LIBS=$LIBS
  CPPFLAGS="$CPPFLAGS $MPI_CPPFLAGS"
  AC_CHECK_DECL([OPEN_MPI], [blatrs_flavour=openmpi], [blatrs_flavour=mpich], [#include <mpi.h>])
  AC_MSG_CHECKING([for MPI and ScaLAPACK])
  for libs in "${SCALAPACK_LIBS:--lscalapack-$blatrs_flavour}" "${SCALAPACK_LIBS:--lscalapack}"; do
    LIBS="$libs $MPI_LIBS $blatrs_saved_LIBS"
    AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <mpi.h>
        MPI_Comm Cblacs2sys_handle(int handle);]],
        [[MPI_Comm copy; return MPI_Comm_dup(Cblacs2sys_handle(0), &copy);]])],
      [blatrs_mpi=yes SCALAPACK_LIBS=$libs SHARED_SCALAPACK_LIBS=$libs
       $NM conftest$EXEEXT | grep -q ' [[Tt]] Cblacs2sys_handle$' && SHARED_SCALAPACK_LIBS=
       rm -f conftest$EXEEXT
       break])
  done
  AC_MSG_RESULT([$blatrs_mpi])
  CPPFLAGS=$blatrs_saved_CPPFLAGS LIBS=$blatrs_saved_LIBS
  AS_IF([test $blatrs_mpi = yes], [blatrs_mpi_summary="yes ($SCALAPACK_LIBS)"
     test -n "$SHARED_SCALAPACK_LIBS" ||
       blatrs_mpi_summary="$blatrs_mpi_summary; it is static, so programs must link it themselves"],
    [test "$with_mpi" = check], [blatrs_mpi_summary="no (MPI or ScaLAPACK was not found)"],
    [AC_MSG_ERROR([MPI or ScaLAPACK was not found. Install them (Debian and Ubuntu: libopenmpi-dev, libscalapack-openmpi-dev), or set MPICC and SCALAPACK_LIBS.])])
])
AM_CONDITIONAL([MPI], [test $blatrs_mpi = yes])
AC_SUBST([MPI_CPPFLAGS])
AC_SUBST([MPI_LIBS])
AC_SUBST([SHARED_SCALAPACK_LIBS])
])
