# The tests. Programs run once for each kernel set; scripts run once.

program_tests = tests/cases.test tests/properties.test
script_tests =
TESTS = $(program_tests) $(script_tests)
check_PROGRAMS = $(program_tests) tests/kernel-name

TEST_EXTENSIONS = .test .sh
tap_driver = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
TEST_LOG_DRIVER = $(tap_driver)
TEST_LOG_COMPILER = $(SHELL) $(srcdir)/tests/each-kernel-set
SH_LOG_DRIVER = $(tap_driver)
SH_LOG_COMPILER = $(SHELL)
AM_TESTS_ENVIRONMENT = export KERNEL_SETS='$(KERNEL_SETS)' CC='$(CC)' CFLAGS='$(CFLAGS)';

check_LTLIBRARIES = tests/libsupport.la
tests_libsupport_la_SOURCES = tests/support/generate.c tests/support/generate.h \
	tests/support/number.c tests/support/number.h tests/support/oracle.c tests/support/oracle.h \
	tests/support/random.h tests/support/system.c tests/support/system.h \
	tests/support/tap.c tests/support/tap.h

LDADD = tests/libsupport.la libblatrs.la $(PUBLIC_LIBS)
