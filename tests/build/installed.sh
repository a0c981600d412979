#!/bin/sh
# Builds and runs the examples against the installed library, with nothing but pkg-config's flags.
# shellcheck disable=SC2046,SC2086 # flags are lists of words
. "${srcdir:?}/tests/support/tap.sh"
examples=$(cd "$srcdir/doc/examples" && pwd)
have pkg-config || skip_all "there is no pkg-config"

export PKG_CONFIG_PATH="${DESTDIR-}${libdir:?}/pkgconfig"
export LD_LIBRARY_PATH="${DESTDIR-}$libdir${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
[ -z "${DESTDIR-}" ] || export PKG_CONFIG_SYSROOT_DIR="$DESTDIR"
cd "$scratch" || exit

runs() {
    "$@" -o program && ./program
}

# check_if REQUIREMENT REASON NAME COMMAND...: the requirement is a command line.
check_if() {
    requirement=$1 reason=$2
    shift 2
    if $requirement >/dev/null 2>&1; then
        check "$@"
    else
        skip "$1" "$reason"
    fi
}

echo 'int main(void) { return 0; }' >empty.c
flags=$(pkg-config --cflags --libs blatrs)
static_flags=$(pkg-config --static --cflags --libs blatrs)
check "C" runs $CC "$examples/solve.c" $flags
check "the demo" runs $CC -O2 $OPENMP_CFLAGS "$examples/demo.c" $flags $DEMO_BLAS -lm
check_if "$CC empty.c -llapack" "there is no liblapack to link" \
    "factor, estimate and solve" runs $CC "$examples/condition.c" $flags -llapack -lm

check_if "$CC empty.c -llapack" "there is no liblapack to link" \
    "a Lyapunov equation" runs $CC "$examples/lyapunov.c" $flags -llapack -lm

check_if "$CC empty.c -llapack" "there is no liblapack to link" \
    "alternating directions" runs $CC "$examples/heat.c" $flags -llapack -lm

# Each of the six masses turns the phase by half a circle.
plots() {
    runs $CC "$examples/bode.c" $flags -llapack -lm | grep "Phase in degrees, from -107[0-9] to -[0-9]<"
}
check_if "$CC empty.c -llapack" "there is no liblapack to link" "a Bode plot" plots

draws() {
    runs $CC -O2 "$examples/pseudospectrum.c" $flags -llapack -lm | grep -c "^<path" | grep '^[1-9][0-9][0-9][0-9]$'
}
check_if "$CC empty.c -llapack" "there is no liblapack to link" "a pseudospectrum" draws

check "a caller of the 64-bit drop-in" runs $CC "$examples/../../tests/clients/calls-latrs64.c" \
    $(pkg-config --cflags --libs blatrs-lapack64)

on_a_grid() {
    $CC "$examples/grid.c" $(pkg-config --cflags --libs blatrs-scalapack blatrs-mpi) -lm -o program &&
        sh "$examples/../../tools/run-mpi" 4 env BLATRS_VERBOSE=1 ./program 2>calls &&
        grep -q 'pdgecon_ is in use' calls
}
check_if "pkg-config --exists blatrs-mpi" "this build has no MPI" "four processes" on_a_grid

links_statically() {
    [ -f "${DESTDIR-}$libdir/libblatrs.a" ] && $CC -static $OPENMP_CFLAGS empty.c
}
check_if links_statically "a static library is missing" \
    "a fully static program" runs $CC -static "$examples/solve.c" $static_flags
check_if links_statically "a static library is missing" \
    "a fully static caller of the drop-in" runs $CC -static "$examples/../../tests/clients/calls-latrs.c" \
    $(pkg-config --static --libs blatrs-lapack)

check_if links_statically "a static library is missing" "the same with the archive named by hand" \
    runs $CC "$examples/../../tests/clients/calls-latrs.c" "${DESTDIR-}$libdir/libblatrs-lapack.a" \
    $(sed -n 's/^Libs.private://p' "$PKG_CONFIG_PATH/blatrs.pc") $(pkg-config --libs blatrs | sed 's/-lblatrs//')

# holders PATTERN: how many of those files hold the solver.
holders() {
    find "${DESTDIR-}$libdir" -type f -name "libblatrs$1" -exec nm {} + 2>/dev/null |
        grep -ci ' t blatrs_dsolve_problem$'
}
has_one_solver() {
    [ "$(holders '*.so*')" -le 1 ] && [ "$(holders '*.a')" -le 1 ] && [ "$(holders '*')" -ge 1 ]
}
check "the solver is installed once as a shared library, and once as an archive" has_one_solver

# Only with GNU ld's options does a drop-in outlast a linker that leaves out unused libraries.
has_gnu_ld() {
    grep -q push-state "$PKG_CONFIG_PATH/blatrs-lapack.pc"
}
has_gnu_ld && needed=-Wl,--as-needed || needed=-Wl,--no-as-needed,-udpotrs_

# with_cmake SOURCE OPTION...
with_cmake() {
    source=$1
    shift
    rm -rf build && cmake -S "$source" -B build -Dblatrs_DIR="${DESTDIR-}$libdir/cmake/blatrs" \
        -DCMAKE_EXE_LINKER_FLAGS=$needed "$@" && cmake --build build && build/relinked &&
        { [ ! -f build/complex ] || build/complex; }
}

with_archives() {
    with_cmake "$examples/cmake" -Dblatrs_USE_STATIC_LIBS=ON && readelf -d build/relinked build/complex >needed &&
        ! grep 'NEEDED.*libblatrs' needed
}

when_moved() {
    mkdir -p "new home$libdir" "new home${includedir:?}" &&
        cp -RP "${DESTDIR-}$libdir"/libblatrs* "new home$libdir" &&
        cp "${DESTDIR-}$includedir"/blatrs* "new home$includedir" && mkdir "new home$libdir/cmake" &&
        cp -R "${DESTDIR-}$libdir/cmake/blatrs" "new home$libdir/cmake" &&
        with_cmake "$examples/cmake" -Dblatrs_DIR="$PWD/new home$libdir/cmake/blatrs"
}

check_if "have cmake" "there is no cmake" "CMake's package" with_cmake "$examples/cmake"
have cmake && requirement=links_statically || requirement=false
check_if $requirement "a static library is missing" "the same with the archives" with_archives
check_if "have cmake" "there is no cmake" "the same when it has moved to a path with a space" when_moved

# through_archive VERSION FINDING TARGET: the program has the drop-in only from a static library's
# private list, in a project for that version of CMake.
through_archive() {
    mkdir -p own && echo 'int unused;' >own/empty.c && cat >own/CMakeLists.txt <<END &&
cmake_minimum_required(VERSION $1)
project(own C)
$2
add_library(own STATIC "$examples/cmake/relinked.c")
target_link_libraries(own PRIVATE $3 lapack)
add_executable(relinked empty.c)
target_link_libraries(relinked own)
END
        with_cmake own
}
check_if "have cmake" "there is no cmake" "the drop-in behind a static library" \
    through_archive 3.13 "find_package(blatrs REQUIRED)" blatrs::lapack
have cmake && requirement=has_gnu_ld || requirement=false
check_if $requirement "cmake or GNU ld is missing" "the same as pkg-config's imported target" \
    through_archive 3.17 "find_package(PkgConfig REQUIRED)
pkg_check_modules(DROP_IN REQUIRED IMPORTED_TARGET blatrs-lapack)" PkgConfig::DROP_IN
mkdir imported && cat >imported/CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.13)
project(imported C)
find_package(PkgConfig REQUIRED)
pkg_check_modules(DROP_IN REQUIRED IMPORTED_TARGET blatrs-lapack)
add_executable(relinked "$examples/cmake/relinked.c")
target_link_libraries(relinked PkgConfig::DROP_IN lapack)
END
check_if $requirement "cmake or GNU ld is missing" "that target in a program, before policy CMP0099" with_cmake imported
check "BLIS's notice is installed" grep -q "University of Texas" "${DESTDIR-}${docdir:?}/NOTICE"

: "${FC:=gfortran}"
check_if "have $FC" "there is no $FC" "Fortran, relinked, with traps on" \
    runs $FC -ffpe-trap=invalid,zero,overflow "$examples/relinked.f90" $(pkg-config --libs blatrs-lapack)
module=$(pkg-config --variable=fortran_module blatrs)
[ -f "$module" ] || module=${DESTDIR-}$module
check_if "have $FC" "there is no $FC" "Fortran, through the module" \
    runs $FC -std=f2018 "$module" "$examples/native.f90" $(pkg-config --libs blatrs)
check_if "have $FC" "there is no $FC" "the module's other interfaces" \
    runs $FC -std=f2018 "$module" "$examples/../../tests/clients/module.f90" $(pkg-config --libs blatrs)
check_if "have $FC" "there is no $FC" "the module with default integers" \
    runs $FC -std=f2018 -Werror "$module" "${module%.f90}_default.f90" \
    "$examples/../../tests/clients/default-integers.f90" $(pkg-config --libs blatrs)

public_functions() {
    find "${DESTDIR-}$libdir" -name 'libblatrs*.so' ! -name '*-core*' -exec nm -D --defined-only {} + |
        awk 'NF == 3 && $3 !~ /^_(init|fini)$/ { print $3 }' | sed 's/^scipy_//' | sort -u
}

has_every_page() {
    [ "$(public_functions | wc -l)" -ge 135 ] || return
    for name in blatrs $(public_functions); do
        page=$(man -M "${DESTDIR-}${mandir:?}" -w 3 "$name") && grep -qw "$name" "$page" || return
    done
    for page in "${DESTDIR-}$mandir"/man3/blatrs*; do
        [ -L "$page" ] && continue
        man --warnings -l "$page" 2>warnings | grep -q DESCRIPTION && [ ! -s warnings ] || return
    done
}

is_all_in_the_module() {
    for name in $(public_functions | grep '^blatrs_'); do
        grep -Eqw "(function|subroutine) $name" "$module" || return
    done
}
shared="test -f ${DESTDIR-}$libdir/libblatrs.so"
have man && requirement=$shared || requirement=false
check_if "$requirement" "man or the shared library is missing" "every function has a manual page" has_every_page
check_if "$shared" "the shared library is missing" "every function is in the module" is_all_in_the_module
done_testing
