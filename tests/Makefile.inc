# The tests. A program named *.test runs once for each kernel set, and the rest run once.

program_tests = tests/cases.test tests/properties.test tests/drop-in.test tests/estimators.test \
	tests/host/addresses.test tests/host/float-state tests/host/threads \
	tests/host/fork-in-blis tests/host/no-memory tests/arguments tests/sharpness tests/matrix-market
script_tests = tests/lapack-suite.sh tests/linking.sh tests/readme.sh tests/host/environment.sh \
	tests/finding-blis.sh
TESTS = $(script_tests) $(program_tests)
check_PROGRAMS = $(program_tests) tests/kernel-name tests/workload-hash
EXTRA_DIST += $(script_tests) tests/each-kernel-set tests/support/libraries.sh \
	tests/support/tap.sh tests/clients/calls-latrs.c tests/clients/calls-trcon.c \
	tests/clients/native-types.c tests/installed.sh

TEST_EXTENSIONS = .test .sh
LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
LOG_COMPILER = $(TEST_RUNNER)
TEST_LOG_DRIVER = $(LOG_DRIVER)
TEST_LOG_COMPILER = $(SHELL) $(srcdir)/tests/each-kernel-set
SH_LOG_DRIVER = $(LOG_DRIVER)
SH_LOG_COMPILER = $(SHELL)
# Tests run more threads than there are cores, where a worker that spins only delays the others.
AM_TESTS_ENVIRONMENT = export KERNEL_SETS='$(KERNEL_SETS)' \
	CC='$(CC)' CFLAGS='$(CFLAGS)' TEST_RUNNER='$(TEST_RUNNER)' OMP_WAIT_POLICY=passive;

check_LTLIBRARIES = tests/libsupport.la
tests_libsupport_la_SOURCES = tests/support/factors.c tests/support/factors.h \
	tests/support/generate.c tests/support/generate.h tests/support/latrs.c tests/support/latrs.h \
	tests/support/matrix_market.c tests/support/matrix_market.h tests/support/number.c \
	tests/support/number.h tests/support/oracle.c tests/support/oracle.h tests/support/random.h \
	tests/support/system.c tests/support/system.h tests/support/tap.c tests/support/tap.h \
	tests/support/workload.c tests/support/workload.h

# Real programs rather than Libtool's wrapper scripts, which an emulator cannot run.
AM_LDFLAGS = -no-install
LDADD = tests/libsupport.la libblatrs.la libblatrs-lapack.la $(PUBLIC_LIBS)
