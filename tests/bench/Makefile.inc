# The benchmark. It loads OpenBLAS, LAPACK and BLIS at run time, so nothing else needs them.

EXTRA_PROGRAMS += tests/bench/bench
tests_bench_bench_SOURCES = tests/bench/against_lapack.c tests/bench/against_trsm.c \
	tests/bench/bands.c tests/bench/bench.c tests/bench/crowded.c tests/bench/eigenvectors.c \
	tests/bench/estimators.c tests/bench/everyday.c tests/bench/factoring.c tests/bench/factors.c \
	tests/bench/file.c tests/bench/indefinite.c tests/bench/machine.c tests/bench/memory.c \
	tests/bench/batches.c tests/bench/peers.c tests/bench/tridiagonal.c \
	tests/bench/race.c tests/bench/sylvester.c tests/bench/systems.c tests/bench/turns.c
# The peak is measured with fused multiply-adds. The drop-in is only ever looked up by name.
tests_bench_bench_CFLAGS = $(AM_CFLAGS) -ffp-contract=fast
tests_bench_bench_LDFLAGS = -no-install -Wl,--no-as-needed
tests_bench_bench_LDADD = $(blas_ldadd) -ldl
EXTRA_DIST += tests/bench/cores.gp tests/bench/curve.gp tests/bench/manual.py tests/bench/package.py \
	tests/bench/whole_calls.py

# `make bench BENCH=...` runs only what is named; `tests/bench/bench --help` lists the choices.
# `make bench BLAS='PATH...'` adds peers, such as a newer OpenBLAS and MKL's libmkl_rt, AMD's
# BLIS, or another build's libblatrs. `make bench BENCH=quick` takes under two minutes.
.PHONY: bench bench-cores bench-grid bench-manual bench-preload bench-python bench-scipy
bench bench-manual: export BLATRS_BENCH_BLAS = $(BLAS)
bench: tests/bench/bench$(EXEEXT)
	@if test -n '$(BENCH)'; then exec tests/bench/bench $(BENCH); fi; \
	set -e; \
	tests/bench/bench small dense everyday hard drop-in blas estimators factors bands eigenvectors \
	  schur tridiagonal indefinite batches sylvester missing crowded; \
	echo; tests/bench/bench memory; \
	$(MKDIR_P) bench-results; \
	echo; echo "Measuring the curve for bench-results/speed.svg"; \
	tests/bench/bench curve >bench-results/curve.txt; \
	gnuplot -c $(srcdir)/tests/bench/curve.gp bench-results/curve.txt bench-results/speed.svg

# It runs the sections that the page's tables name, and writes in the source tree.
manual_page = $(srcdir)/doc/performance.md
manual_sections = $(sort $(shell sed -n 's/^<!-- bench: \([a-z]*\).*/\1/p' $(manual_page)))
bench-manual: tests/bench/bench$(EXEEXT) bench-cores
	@for section in curve $(filter-out cores,$(manual_sections)); do \
	  echo "Measuring: $$section" && tests/bench/bench $$section >bench-results/$$section.txt || exit; \
	done
	@$(or $(PYTHON),python3) $(srcdir)/tests/bench/manual.py $(manual_page) bench-results
	@gnuplot -c $(srcdir)/tests/bench/curve.gp bench-results/curve.txt $(srcdir)/doc/speed.svg
	@cp bench-results/cores.svg $(srcdir)/doc

# Neither is linked with blatrs, whose routines would hide those of a peer.
EXTRA_PROGRAMS += tests/bench/cores tests/bench/emulator
tests_bench_cores_SOURCES = tests/bench/cores.c tests/bench/one_call.c tests/support/tap.c
tests_bench_cores_CFLAGS = $(AM_CFLAGS)
tests_bench_cores_LDADD = -ldl -lm
tests_bench_emulator_CFLAGS = -fPIC
tests_bench_emulator_LDADD = -ldl -lpthread -lrt
tests_bench_emulator_LINK = $(CC) $(CFLAGS) $(LDFLAGS) -shared -o $@
bench-cores: tests/bench/cores$(EXEEXT) tests/bench/emulator$(EXEEXT) libblatrs-blas.la libblatrs-lapack.la
	@$(MKDIR_P) bench-results
	@echo "Measuring: cores"
	@tests/bench/cores $(abs_builddir)/tests/bench/emulator$(EXEEXT) bench-results/speed-ups.txt \
	  .libs/libblatrs-blas.so:.libs/libblatrs-lapack.so $(or $(BLAS),libopenblas.so.0) >bench-results/cores.txt
	@cat bench-results/cores.txt
	@gnuplot -c $(srcdir)/tests/bench/cores.gp bench-results/speed-ups.txt bench-results/cores.svg

EXTRA_PROGRAMS += tests/bench/preload
tests_bench_preload_LDADD =
tests_bench_preload_LINK = $(CC) $(CFLAGS) $(LDFLAGS) -o $@
bench-preload: tests/bench/preload$(EXEEXT) all
	@tests/bench/preload $(patsubst %,.libs/%.so,$(filter libblatrs-%lapack libblatrs-lapack% libblatrs-blas%,$(public_fronts)))

bench-scipy: libblatrs-lapack.la libblatrs-blas.la
	@$(or $(PYTHON),python3) $(srcdir)/tests/bench/whole_calls.py $(abs_builddir)/.libs $(BENCH)

if MPI
EXTRA_PROGRAMS += tests/bench/grid
endif
tests_bench_grid_SOURCES = tests/bench/grid.c tests/grid/spread.c
tests_bench_grid_LDADD = $(grid_ldadd)
run_mpi = env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE OPENBLAS_NUM_THREADS=1 MPIEXEC='$(MPIEXEC)' \
	$(SHELL) $(srcdir)/tools/run-mpi

bench-grid: tests/bench/grid$(EXEEXT)
	@echo "Time over that of pdtrsm at order 8000, for 1, 8, 64 and 512 columns."
	@$(run_mpi) 2 tests/bench/grid times
	@echo "For 512 columns: messages, MB sent, the most that a process sends for a tile, and its MB."
	@for processes in 2 4 9 16 36; do $(run_mpi) $$processes tests/bench/grid traffic || exit; done

bench-python: python-package
	@PYTHONPATH=python $(or $(PYTHON),python3) -B $(srcdir)/tests/bench/package.py

clean-local: clean-python
	rm -rf bench-results
