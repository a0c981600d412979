#!/bin/sh
# search.sh SOURCE CC SECONDS: builds the fuzzer in ./fuzzing, and runs it on every core. What it
# learns stays there for the next run, and so does any input that fails.
set -eu
source=$1 cc=$2 seconds=$3
jobs=$(getconf _NPROCESSORS_ONLN)
corpus=corpus${FUZZ_PREFIX-}
mkdir -p "fuzzing/$corpus"
cd fuzzing

if [ ! -f Makefile ]; then
    # Only the library guides the search. The oracle is slow enough without the sanitizers.
    echo 'src:*/tests/*' >tests.list
    "$source/configure" --disable-shared --without-mpi CC="$cc" CFLAGS="-O1 -g1 \
-fsanitize=address,undefined -fno-sanitize-recover=all -fsanitize-ignorelist=$PWD/tests.list \
-fsanitize-coverage=inline-8bit-counters,pc-table -fsanitize-coverage-ignorelist=$PWD/tests.list"
fi
${MAKE:-make} -j"$jobs" tests/fuzz/fuzzer tests/fuzz/replay.test

[ -n "${FUZZ_PREFIX-}" ] || tests/fuzz/replay.test --unpack "$source/tests/fuzz/corpus.txt" corpus
OMP_WAIT_POLICY=passive exec tests/fuzz/fuzzer -fork="$jobs" -max_total_time="$seconds" \
    -max_len=160 -len_control=0 -entropic_scale_per_exec_time=1 \
    -timeout=120 -ignore_timeouts=0 -ignore_ooms=0 "$corpus"
