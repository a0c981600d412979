# The benchmark. It loads OpenBLAS, LAPACK and BLIS at run time, so nothing else needs them.

EXTRA_PROGRAMS += tests/bench/bench
tests_bench_bench_SOURCES = tests/bench/against_lapack.c tests/bench/against_trsm.c \
	tests/bench/bands.c tests/bench/bench.c tests/bench/crowded.c tests/bench/eigenvectors.c \
	tests/bench/estimators.c tests/bench/everyday.c tests/bench/factoring.c tests/bench/factors.c \
	tests/bench/file.c tests/bench/machine.c tests/bench/memory.c tests/bench/peers.c \
	tests/bench/race.c tests/bench/systems.c
# The peak is measured with fused multiply-adds. The drop-in is only ever looked up by name.
tests_bench_bench_CFLAGS = $(AM_CFLAGS) -ffp-contract=fast
tests_bench_bench_LDFLAGS = -no-install -Wl,--no-as-needed
tests_bench_bench_LDADD = $(LDADD) -ldl
EXTRA_DIST += tests/bench/curve.gp

# `make bench BENCH=...` runs only what is named; `tests/bench/bench --help` lists the choices.
.PHONY: bench bench-grid
bench: tests/bench/bench$(EXEEXT)
	@if test -n '$(BENCH)'; then exec tests/bench/bench $(BENCH); fi; \
	set -e; \
	tests/bench/bench dense everyday hard drop-in estimators factors bands eigenvectors crowded; \
	echo; tests/bench/bench memory; \
	$(MKDIR_P) bench-results; \
	echo; echo "Measuring the curve for bench-results/speed.svg"; \
	tests/bench/bench curve >bench-results/curve.txt; \
	gnuplot -c $(srcdir)/tests/bench/curve.gp bench-results/curve.txt bench-results/speed.svg

clean-local:
	rm -rf bench-results
