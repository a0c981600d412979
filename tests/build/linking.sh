#!/bin/sh
# The libraries as clients see them: exports, headers, and the order of symbols.
. "${srcdir:?}/tests/support/tap.sh"
. "$srcdir/tests/support/libraries.sh"
clients=$srcdir/tests/clients

# Every library on musl exports _init and _fini.
exports() {
    nm -D --defined-only "$1" | awk '$3 !~ /^_(init|fini)$/ { print $3 }' | LC_ALL=C sort
}

# in_four_precisions PREFIX SUFFIX...
in_four_precisions() {
    prefix=$1
    shift
    for letter in s d c z; do
        printf "$prefix$letter%s\n" "$@"
    done
}

# exports_only LIBRARY COMMAND...: the command lists the symbols.
exports_only() {
    library=$libraries/$1.so
    shift
    same "$(exports "$library")" "$("$@" | LC_ALL=C sort)"
}

native_interface() {
    in_four_precisions blatrs_ solve solve_banded solve_shifted getrs potrs gbtrs pbtrs solve_sylvester \
        gecon pocon trcon gbcon pbcon tbcon sytrs sycon solve_batch getrs_batch potrs_batch \
        gttrs pttrs gtcon
    printf 'blatrs_%s\n' chetrs zhetrs checon zhecon ssolve_schur dsolve_schur
    printf 'blatrs_%s\n' kernel_name set_num_threads get_num_threads strerror version
}

# lapack_routines PREFIX SUFFIX...
lapack_routines() {
    prefix_of_names=$1
    shift
    for suffix; do
        for name in latrs latrs3 latbs gecon pocon trcon gbcon pbcon tbcon trevc trevc3 \
            trtrs getrs potrs tbtrs gbtrs pbtrs trsyl trsyl3 sytrs sytrs2 sycon gttrs pttrs gtcon; do
            in_four_precisions "$prefix_of_names" "$name$suffix"
        done
        printf "$prefix_of_names%s$suffix\n" chetrs zhetrs chetrs2 zhetrs2 checon zhecon
    done
}

with_wheel_names() {
    lapack_routines '' _ _64_
    lapack_routines scipy_ _ _64_
}

blas_routines() {
    in_four_precisions '' trsm_ trsv_
    in_four_precisions cblas_ trsm trsv
}

blas_with_wheel_names() {
    for wheel in '' scipy_; do
        in_four_precisions "$wheel" trsm_ trsv_ trsm_64_ trsv_64_
        in_four_precisions "${wheel}cblas_" trsm trsv trsm64_ trsv64_
    done
    in_four_precisions cblas_ trsm_64 trsv_64
}

scalapack_routines() {
    in_four_precisions p latrs_ gecon_ pocon_ trcon_
    printf 'p%slattrs_\n' c z
}

check "libblatrs exports its interface alone" exports_only libblatrs native_interface
check "the drop-in exports its routines alone" exports_only libblatrs-lapack with_wheel_names
check "so does the 64-bit one" exports_only libblatrs-lapack64 lapack_routines '' _
check "so does that for the BLAS" exports_only libblatrs-blas blas_with_wheel_names
check "and its 64-bit one" exports_only libblatrs-blas64 blas_routines
if [ -f "$libraries/libblatrs-mpi.so" ]; then
    check "so does libblatrs-mpi" exports_only libblatrs-mpi in_four_precisions blatrs_p solve
    check "so does libblatrs-scalapack" exports_only libblatrs-scalapack scalapack_routines
fi
check "the serial libraries need no MPI" \
    same "$(ldd "$libraries/libblatrs.so" "$drop_in" | grep -c 'libmpi\|scalapack')" 0

check "the core exports nothing but its own functions" \
    same "$(for core in "$libraries"/libblatrs-core*.so; do exports "$core"; done | grep -civ '^blatrs_')" 0

keeps_first_release() {
    while read -r soname symbol; do
        echo "$soname $symbol"
        readelf -d "$libraries/$soname" | grep -q "SONAME.*\[$soname\]" &&
            exports "$libraries/$soname" | grep -qx "$symbol" || return
    done <"$srcdir/tests/build/exports-1.0.0.txt"
}
check "every symbol of 1.0.0 is still there, under the same soname" keeps_first_release

runs() {
    client "$@" && "$scratch/client"
}

for standard in c99 c11 c++98 c++17; do
    case $standard in
    c++*) compiler="${CXX:-c++} -x c++" ;;
    *) compiler=$CC ;;
    esac
    if have "${compiler%% *}"; then
        check "the headers work in $standard" runs "$compiler" -std=$standard -pedantic -Wall \
            -Wextra -Wno-long-long -Werror "$clients/native-types.c" -lblatrs
    else
        skip "the headers work in $standard" "no compiler"
    fi
done

without_lapack() {
    client "$CC" "$clients/calls-latrs.c" -lblatrs-lapack && "$scratch/client" /
}
check "the drop-in works with no LAPACK and no XERBLA" without_lapack

if ! links "$CC" -llapack; then
    skip "beside LAPACK" "there is no liblapack to link"
    done_testing
    exit
fi

must client "$CC" "$clients/calls-latrs.c" -llapack
only_when_preloaded() {
    ! "$scratch/client" && preloaded "$scratch/client"
}
check "the drop-in works preloaded" only_when_preloaded
check "the drop-in works linked ahead of LAPACK" \
    runs "$CC" "$clients/calls-latrs.c" -lblatrs-lapack -llapack

# providers SYMBOL LINK-ARGUMENT...: the libraries that the dynamic linker takes the symbol from.
providers() {
    symbol=$1
    shift
    client "$CC" "$clients/calls-trcon.c" "$@" -llapack -lblas && "$scratch/client" &&
        LD_BIND_NOW=1 LD_DEBUG=bindings "$scratch/client" 2>&1 |
        sed -n "s/.* to \(.*\) \[0\]: .*\`$symbol'.*/\1/p" | sort -u | grep .
}

# shellcheck disable=SC2046 # a list of words
check "a caller of LAPACK gets the drop-in, even from a linker that drops unused libraries" \
    same "$(providers dtrcon_ -Wl,--as-needed \
        $(sed -n 's/^Libs: -L[^ ]*//p' blatrs-lapack.pc))" "$drop_in.0"

# shellcheck disable=SC2046 # a list of words
check "and LAPACK gets the drop-in for the BLAS" \
    same "$(providers dtrsm_ -Wl,--as-needed $(sed -n 's/^Libs: -L[^ ]*//p' blatrs-blas.pc))" \
    "$libraries/libblatrs-blas.so.0"

keeps_own_xerbla() {
    client "$CC" "$clients/replaces-xerbla.c" -Wl,--no-as-needed -lblatrs-blas -lblas &&
        same "$(LD_LIBRARY_PATH=$1 "$scratch/client" | xargs)" "DTRSM 6 DTRSM 5"
}
check "a program's own XERBLA hears from CBLAS" keeps_own_xerbla ""
check "on the reference BLAS too" keeps_own_xerbla "/usr/lib/$($CC -print-multiarch)/blas"

for symbol in ddot_ dgemm_; do
    check "a program linked with blatrs and then LAPACK keeps its own $symbol" \
        same "$(providers $symbol -Wl,--no-as-needed -lblatrs -lblatrs-lapack)" \
        "$(providers $symbol || echo none)"
done
done_testing
