#!/bin/sh
# Hosts whose environment configures OpenMP, BLIS or blatrs.
. "${srcdir:?}/tests/support/tap.sh"

# Standard error is part of the result, since the library must not print.
hash_with() {
    # shellcheck disable=SC2086 # the runner is a list of words
    env "$@" $TEST_RUNNER tests/host/workload-hash 2>&1 || echo "exit status $?"
}

plain=$(hash_with OMP_NUM_THREADS=1)
check "the library prints nothing and leaves the environment alone" \
    same "$(printf %s "$plain" | tr 0-9a-f x)" xxxxxxxxxxxxxxxx

for settings in OMP_NUM_THREADS=4 OMP_NUM_THREADS=32 OMP_NUM_THREADS=3,2 \
    "OMP_NUM_THREADS=8 OMP_THREAD_LIMIT=3" "OMP_NUM_THREADS=8 OMP_THREAD_LIMIT=1" \
    "OMP_NUM_THREADS=16 OMP_DYNAMIC=true" "OMP_NUM_THREADS=4 OMP_STACKSIZE=256K" \
    BLIS_NUM_THREADS=4 "BLIS_JC_NT=2 BLIS_IC_NT=3" "BLIS_PACK_A=1 BLIS_PACK_B=1"; do
    # shellcheck disable=SC2086 # a list of words
    check "the same bits with $settings" same "$(hash_with KMP_WARNINGS=0 $settings)" "$plain"
done

kernels_for() {
    # shellcheck disable=SC2086 # the runner is a list of words
    BLATRS_KERNEL=$1 $TEST_RUNNER tests/support/kernel-name
}

default=$(unset BLATRS_KERNEL && $TEST_RUNNER tests/support/kernel-name)
best=$(for set in $KERNEL_SETS; do kernels_for "$set" | grep -x "$set"; done | head -n 1)
check "the default is the best set that runs here" same "$default" "$best"
check "an unknown kernel set means the default" same "$(kernels_for sse9)" "$default"
check "the blis set runs everywhere" same "$(kernels_for blis)" blis
done_testing
