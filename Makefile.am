ACLOCAL_AMFLAGS = -I m4

include_HEADERS = include/blatrs.h include/blatrs_lapack.h
nodist_include_HEADERS = blatrs.f90
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = blatrs.pc blatrs-lapack.pc

EXTRA_DIST = quickstart include/blatrs.f90.in tools/each-precision.awk tools/install-packages
EXTRA_PROGRAMS =
CLEANFILES = $(EXTRA_PROGRAMS) blatrs.f90

blatrs.f90: include/blatrs.f90.in tools/each-precision.awk
	$(AM_V_GEN)$(AWK) -f $(srcdir)/tools/each-precision.awk $(srcdir)/include/blatrs.f90.in >$@

include src/Makefile.inc
include tests/Makefile.inc
include tests/bench/Makefile.inc
include doc/Makefile.inc
