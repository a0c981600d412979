ACLOCAL_AMFLAGS = -I m4

include_HEADERS = include/blatrs.h include/blatrs_lapack.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = blatrs.pc blatrs-lapack.pc

EXTRA_DIST =
EXTRA_PROGRAMS =
CLEANFILES = $(EXTRA_PROGRAMS)

include src/Makefile.inc
include tests/Makefile.inc
include tests/bench/Makefile.inc
