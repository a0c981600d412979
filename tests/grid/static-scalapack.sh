#!/bin/sh
# A process must have one BLACS, also where ScaLAPACK is an archive.
# shellcheck disable=SC2086 # flags are lists of words
. "${srcdir:?}/tests/support/tap.sh"
. "$srcdir/tests/support/libraries.sh"
source=$(cd "$srcdir" && pwd)
mpi_flags=$(sed -n 's/^MPI_CPPFLAGS = //p' Makefile)
mpi_libs=$(sed -n 's/^MPI_LIBS = //p' Makefile)
archive=$scratch/libscalapack.a

for member in 1 2 3 4 5; do
    must $CC -fPIC $mpi_flags -DMEMBER=$member -c "$source/tests/clients/one-process-blacs.c" -o "$scratch/$member.o"
done
ar rcs "$archive" "$scratch"/?.o

runs() {
    client "$CC" $mpi_flags "$source/tests/clients/on-static-blacs.c" "$@" $mpi_libs &&
        ASAN_OPTIONS=detect_leaks=0 sh "$source/tools/run-mpi" 1 "$scratch/client"
}
check "a program with its own ScaLAPACK calls the drop-in" runs -lblatrs-scalapack "$archive"
check "and the native library" runs -DNATIVE -lblatrs-mpi "$archive"

is_refused() {
    ! runs "$@" 2>"$scratch/message" && grep 'undefined.*blacs_get_' "$scratch/message"
}
check "the link says so if the archive comes too early" is_refused "$archive" -lblatrs-scalapack

leaves_archive_to_programs() {
    mkdir "$scratch/build" && cd "$scratch/build" &&
        "$source/configure" --with-mpi SCALAPACK_LIBS="$archive" | grep 'it is static' &&
        grep -x 'SHARED_SCALAPACK_LIBS = *' Makefile && make -s blatrs-mpi.pc && grep -F "$archive" blatrs-mpi.pc
}
if [ -f "$srcdir/config.status" ]; then
    skip "configure links no archive into a library" "a tree configured in place allows no second build"
else
    check "configure links no archive into a library" leaves_archive_to_programs
fi
done_testing
