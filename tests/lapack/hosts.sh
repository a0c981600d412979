#!/bin/sh
# A preloaded drop-in reaches the hosts that people use, and does them no harm.
. "${srcdir:?}/tests/support/tap.sh"
. "$srcdir/tests/support/libraries.sh"
clients=$srcdir/tests/clients

keeps_dif() {
    theirs=$("$scratch/client") && ours=$(preloaded "$scratch/client") && same "$ours" "${theirs:-nothing}"
}

is_no_poorer() {
    "$scratch/client" estimates >"$scratch/theirs" && preloaded "$scratch/client" estimates |
        paste - "$scratch/theirs" | awk '!($1 <= $2 * 1.000001) { print; bad = 1 } END { exit bad || NR != 1600 }'
}
if links "$CC" -llapack; then
    must client "$CC" "$clients/compares-with-lapack.c" -llapack
    check "?tgsyl gives the DIF that it gave" keeps_dif
    check "no estimate is poorer than LAPACK's" is_no_poorer
else
    skip "beside LAPACK" "there is no liblapack to link"
fi

with_blas_drop_in() (
    use_drop_in blas
    preloaded BLATRS_VERBOSE=1 "$@" -s 2>"$scratch/calls" && grep 'dtrsm_ is in use' "$scratch/calls"
)

python=${PYTHON:-/usr/bin/python3}
if $python -c 'import scipy.linalg' 2>/dev/null; then
    check "SciPy's solves reach it" preloaded "$python" "$clients/under-preload.py"
    check "SciPy is right wherever it was" preloaded "$python" "$clients/beside-stock-scipy.py"
else
    skip "SciPy's solves reach it" "there is no SciPy"
fi
if $python -c 'import pytest, scipy.linalg.tests' 2>/dev/null; then
    check "SciPy's tests of its solvers pass" preloaded "$python" -m pytest -q -p no:cacheprovider \
        --pyargs scipy.linalg.tests.test_basic scipy.linalg.tests.test_solvers -k 'olve'
    check "so do those of its BLAS and its factorizations, with the drop-in for the BLAS" \
        with_blas_drop_in "$python" -m pytest -q -p no:cacheprovider --pyargs \
        scipy.linalg.tests.test_blas scipy.linalg.tests.test_decomp_cholesky
else
    skip "SciPy's tests of its solvers pass" "they are not installed, or pytest is not"
fi
if have "${JULIA:=julia}"; then
    check "the recipe for Julia" "$JULIA" "$srcdir/doc/examples/forward.jl" "$drop_in"
else
    skip "the recipe for Julia" "there is no julia"
fi
done_testing
