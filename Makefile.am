ACLOCAL_AMFLAGS = -I m4

include_HEADERS = include/blatrs.h include/blatrs_lapack.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = blatrs.pc blatrs-lapack.pc

include src/Makefile.inc
include tests/Makefile.inc
