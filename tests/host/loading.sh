#!/bin/sh
# Hosts that load the library while they run, and unload it.
. "${srcdir:?}/tests/support/tap.sh"
. "$srcdir/tests/support/libraries.sh"

# runs MODE FLAG...
runs() {
    mode=$1
    shift
    client "$CC" "$@" "$srcdir/tests/clients/loads-late.c" -ldl -lpthread &&
        ASAN_OPTIONS=detect_leaks=0 "$scratch/client" "$mode" "$libraries/libblatrs.so"
}

check "dlclose after a threaded solve" runs unload
check "a child of a parallel region loads it" runs fork "$OPENMP_CFLAGS"
check "the same when the child has started a thread" runs fork-and-thread "$OPENMP_CFLAGS"

# nproc would report OpenMP's variables in place of the CPUs.
keeps_cpus() (
    unset OMP_NUM_THREADS OMP_THREAD_LIMIT
    same "$(OMP_PROC_BIND=true LD_PRELOAD=$drop_in nproc)" "$(nproc)"
)
if grep -q 'LOADS_MODULES 0' config.h || ldd "$drop_in" | grep -q 'libg\?omp'; then
    skip "a preload pins no process" "this build links OpenMP"
else
    check "a preload pins no process" keeps_cpus
fi
done_testing
