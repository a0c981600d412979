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

# team_of "OPTION [CHOICE]" SETTING...
team_of() {
    option=$1
    shift
    # shellcheck disable=SC2086 # one or two words
    env KMP_WARNINGS=0 OMP_NUM_THREADS=2 "$@" tests/host/team-size $option
}

if [ -z "$TEST_RUNNER" ]; then
    check "BLATRS_NUM_THREADS outranks OpenMP's count" \
        same "$(team_of 0 BLATRS_NUM_THREADS=1) $(team_of 0 BLATRS_NUM_THREADS=3)" "1 3"
    check "the option outranks BLATRS_NUM_THREADS" same "$(team_of 4 BLATRS_NUM_THREADS=1)" 4
    check "blatrs_set_num_threads stands between them" \
        same "$(team_of "0 5" BLATRS_NUM_THREADS=3) $(team_of "4 5") $(team_of "0 0" BLATRS_NUM_THREADS=3)" "5 4 3"
    for value in '' 0 -3 3x 1.5 many; do
        check "BLATRS_NUM_THREADS='$value' is ignored" same "$(team_of 0 BLATRS_NUM_THREADS="$value")" 2
    done
fi

# Room for one worker with such a stack, but not for three.
with_large_stacks() {
    # shellcheck disable=SC3045 # dash and bash have it
    ulimit -v 1800000 && same "$(team_of 4 "$1")" 2
}

if [ -n "$TEST_RUNNER" ] || [ "$CFLAGS" != "${CFLAGS#*-fsanitize=}" ]; then
    skip "large stacks" "an emulator or a sanitizer needs all of the address space"
else
    check "a team is as large as OMP_STACKSIZE lets it be" with_large_stacks OMP_STACKSIZE=1G
    check "the same in kilobytes" with_large_stacks OMP_STACKSIZE=1048576
fi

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
