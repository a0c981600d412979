# The tests. A program named *.test runs once for each kernel set, one named *.mpi runs on six
# processes, and the rest run once.

program_tests = tests/solve/properties.test tests/solve/cases.test tests/solve/factors \
	tests/solve/lost-entries.test tests/eigen/graded.test tests/condest/magnitudes.test \
	tests/solve/shortcuts.test tests/lapack/missing-values.test tests/lapack/differential \
	tests/lapack/solves.test tests/sylvester/properties.test tests/sylvester/cases.test \
	tests/sylvester/underflow tests/solve/tridiagonal.test tests/solve/schur.test \
	tests/eigen/trevc.test tests/lapack/latrs.test tests/condest/estimators.test \
	tests/condest/beside-lapack \
	tests/condest/bands tests/condest/sharpness tests/api/arguments tests/api/factor-arguments \
	tests/host/addresses.test tests/host/float-state tests/host/threads tests/host/inside-blis \
	tests/fuzz/replay.test tests/host/no-memory tests/host/in-place tests/host/signals tests/host/delays \
	tests/blas/solves.test tests/solve/indefinite.test tests/batch/properties.test \
	tests/solve/routes.test tests/solve/cliffs tests/solve/together.test tests/batch/arguments tests/bench/matrix-market
script_tests = tests/lapack/suite.sh tests/lapack/suite64.sh tests/build/linking.sh \
	tests/build/readme.sh tests/build/finding-blis.sh tests/host/environment.sh \
	tests/host/loading.sh tests/host/preload.sh tests/host/many-threads.sh \
	tests/lapack/hosts.sh tests/blas/suite.sh \
	tests/blas/suite64.sh tests/python/suite.sh
if MPI
program_tests += tests/grid/solve.mpi tests/grid/drop-in.mpi tests/grid/cluster.mpi
script_tests += tests/grid/suite.sh tests/grid/static-scalapack.sh
endif
TESTS = $(script_tests) $(program_tests)
check_PROGRAMS = $(program_tests) tests/support/kernel-name tests/host/workload-hash \
	tests/host/team-size
EXTRA_DIST += tests/support/each-kernel-set tests/build/exports-1.0.0.txt \
	$(patsubst $(srcdir)/%,%,$(wildcard $(srcdir)/tests/*/*.h $(srcdir)/tests/*/*.sh \
	$(srcdir)/tests/clients/* $(srcdir)/tests/python/*.py))

# MPI's processes spin while they wait, and take a hundred times as long beside another program. So
# each of their tests waits for all those before it.
mpi_logs = $(filter tests/grid/%,$(TEST_LOGS))
earlier_logs = $(filter-out $(mpi_logs),$(TEST_LOGS))
$(foreach log,$(mpi_logs),$(eval $(log): | $(earlier_logs))$(eval earlier_logs += $(log))) check-am:

# The tests that a change to the solver is likeliest to break: on few systems, and on the kernel set
# that the CPU takes by default.
quick_tests = $(filter-out tests/host/% tests/grid/% tests/bench/%,$(program_tests)) \
	tests/host/threads tests/host/float-state tests/host/in-place tests/host/delays
.PHONY: check-quick
check-quick: tests/support/kernel-name$(EXEEXT)
	@TESTED_SETS=$$($(TEST_RUNNER) tests/support/kernel-name) BLATRS_TEST_SYSTEMS=4 \
	  $(MAKE) $(AM_MAKEFLAGS) check-TESTS TESTS='$(quick_tests)' check_PROGRAMS='$(quick_tests)' \
	  check_DATA=

TEST_EXTENSIONS = .test .sh .mpi
LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
LOG_COMPILER = $(TEST_RUNNER)
TEST_LOG_DRIVER = $(LOG_DRIVER)
TEST_LOG_COMPILER = $(SHELL) $(srcdir)/tests/support/each-kernel-set
SH_LOG_DRIVER = $(LOG_DRIVER)
SH_LOG_COMPILER = $(SHELL)
MPI_LOG_DRIVER = $(LOG_DRIVER)
MPI_LOG_COMPILER = $(SHELL) $(srcdir)/tools/run-mpi 6
AM_TESTS_ENVIRONMENT = export KERNEL_SETS='$(KERNEL_SETS)' CC='$(CC)' CFLAGS='$(CFLAGS)' \
	OPENMP_CFLAGS='$(OPENMP_CFLAGS)' TEST_RUNNER='$(TEST_RUNNER)' MPIEXEC='$(MPIEXEC)' \
	SCALAPACK_LIBS='$(SCALAPACK_LIBS)';

check_LTLIBRARIES = tests/libsupport.la
tests_libsupport_la_SOURCES = tests/support/factors.c tests/support/generate.c \
	tests/support/latrs.c tests/support/matrix_market.c tests/support/number.c \
	tests/support/oracle.c tests/support/product.c tests/support/schur.c tests/support/system.c \
	tests/support/trial.c tests/support/compose.c tests/support/substitution.c \
	tests/support/tap.c tests/support/workload.c tests/support/reference.c tests/support/lapack.c \
	tests/support/estimate.c tests/support/bartels_stewart.c tests/support/equation.c \
	tests/support/eigenvectors.c tests/support/script.c tests/support/scripted_form.c \
	tests/support/scripted_trial.c tests/support/blas.c tests/support/batch.c \
	tests/support/families.c tests/support/tiers.c tests/support/tridiagonal.c \
	tests/support/resolvent.c

# Real programs rather than Libtool's wrapper scripts, which an emulator cannot run.
AM_LDFLAGS = -no-install
if !WEAK_SYMBOLS
AM_LDFLAGS += -export-dynamic
endif
LDADD = tests/libsupport.la libblatrs.la libblatrs-lapack.la $(PUBLIC_LIBS)

# It is kept from the other programs, whose ScaLAPACK would call it. In a static link it must come
# before BLIS, which has the same routines.
blas_ldadd = tests/libsupport.la libblatrs-blas.la libblatrs.la libblatrs-lapack.la $(PUBLIC_LIBS)
tests_blas_solves_test_LDADD = $(blas_ldadd)
# It holds the reserve of the core.
tests_host_in_place_LDADD = $(LDADD) libblatrs-core.la
tests_condest_beside_lapack_LDADD = $(LDADD) $(DL_LIBS)
tests_lapack_differential_LDADD = $(blas_ldadd) $(DL_LIBS)

grid_ldadd = libblatrs-mpi.la libblatrs-scalapack.la $(LDADD) $(SCALAPACK_LIBS) $(MPI_LIBS)
tests_grid_solve_mpi_SOURCES = tests/grid/solve.c tests/grid/spread.c tests/grid/trial.c
tests_grid_cluster_mpi_SOURCES = tests/grid/cluster.c tests/grid/spread.c tests/grid/trial.c
tests_grid_cluster_mpi_LDADD = $(grid_ldadd)
tests_grid_solve_mpi_LDADD = $(grid_ldadd)
tests_grid_drop_in_mpi_SOURCES = tests/grid/drop-in.c tests/grid/spread.c
tests_grid_drop_in_mpi_LDADD = $(grid_ldadd)
