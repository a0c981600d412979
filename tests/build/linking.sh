#!/bin/sh
# The libraries as clients see them: exports, headers, and the order of symbols.
. "${srcdir:?}/tests/support/tap.sh"
. "$srcdir/tests/support/libraries.sh"
clients=$srcdir/tests/clients

exports() {
    nm -D --defined-only "$1" | awk '{ print $3 }' | LC_ALL=C sort
}

# in_four_precisions PREFIX SUFFIX...
in_four_precisions() {
    prefix=$1
    shift
    for letter in s d c z; do
        printf "$prefix$letter%s\n" "$@"
    done
}

check "libblatrs exports its interface alone" same "$(exports "$libraries/libblatrs.so")" "$({
    in_four_precisions blatrs_ solve gecon pocon trcon
    printf 'blatrs_%s\n' kernel_name strerror version
} | LC_ALL=C sort)"
check "the drop-in exports its routines alone" same "$(exports "$drop_in")" \
    "$(in_four_precisions '' latrs_ latrs3_ latrs_64_ latrs3_64_ | LC_ALL=C sort)"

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

if ! client "$CC" "$clients/calls-latrs.c" -llapack 2>/dev/null; then
    skip "beside LAPACK" "there is no liblapack to link"
    done_testing
    exit
fi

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
check "LAPACK itself gets the drop-in, even from a linker that drops unused libraries" \
    same "$(providers dlatrs_ -Wl,--as-needed \
        $(sed -n 's/^Libs: -L[^ ]*//p' blatrs-lapack.pc))" "$drop_in.0"

if ldd "$drop_in" | grep -q libblis; then
    skip "a program keeps its own BLAS" "a shared BLIS exports a BLAS of its own"
else
    for symbol in ddot_ dgemm_; do
        check "a program linked with blatrs and then LAPACK keeps its own $symbol" \
            same "$(providers $symbol -Wl,--no-as-needed -lblatrs -lblatrs-lapack)" \
            "$(providers $symbol || echo none)"
    done
fi
done_testing
