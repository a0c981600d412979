#!/bin/sh
# ScaLAPACK's own test programs on four processes, with the drop-in preloaded. Its real Cholesky
# programs are left out, as they can hang on the stock library.
. "${srcdir:?}/tests/support/tap.sh"
. "$srcdir/tests/support/libraries.sh"
. "$srcdir/tests/support/bindings.sh"
use_drop_in scalapack
suite=${SCALAPACK_TEST_DIR:-/usr/lib/$($CC -print-multiarch)/scalapack/${SCALAPACK_LIBS#-lscalapack-}-tests}
[ -x "$suite/xdlu" ] || skip_all "ScaLAPACK's test programs are missing (Debian: scalapack-mpi-test)"
run_mpi=$(cd "$srcdir" && pwd)/tools/run-mpi

# passes PROGRAM ROUTINE
passes() {
    cd "$scratch" && rm -f bindings.* && cp "$suite"/*.dat . || return
    sh "$run_mpi" 4 env LD_PRELOAD="$preload" ASAN_OPTIONS=detect_leaks=0 LD_DEBUG=bindings \
        LD_DEBUG_OUTPUT=bindings "$suite/$1" >output || return
    grep -E ' [1-9][0-9]* tests completed and passed' output &&
        grep -E ' 0 tests completed and failed' output && ! grep FAILED output && are_bound "$2"
}

for p in s d c z; do
    check "x${p}lu" passes x${p}lu p${p}gecon_
done
for p in c z; do
    check "x${p}llt" passes x${p}llt p${p}pocon_
    check "x${p}evc" passes x${p}evc p${p}lattrs_
done
done_testing
