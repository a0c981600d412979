# The manual and the examples.

dist_doc_DATA = README.md LICENSE
manualdir = $(docdir)/doc
dist_manual_DATA =
examplesdir = $(manualdir)/examples
dist_examples_DATA = doc/examples/condition.c doc/examples/demo.c doc/examples/native.f90 \
	doc/examples/relinked.f90 doc/examples/solve.c doc/examples/solve.py
cmake_exampledir = $(examplesdir)/cmake
dist_cmake_example_DATA = doc/examples/cmake/CMakeLists.txt doc/examples/cmake/complex.cpp

EXTRA_PROGRAMS += demo
demo_SOURCES = doc/examples/demo.c
demo_LDADD = libblatrs.la $(DEMO_BLAS) $(PUBLIC_LIBS)

installcheck-local:
	srcdir='$(srcdir)' libdir='$(libdir)' mandir='$(mandir)' DESTDIR='$(DESTDIR)' CC='$(CC)' \
	OPENMP_CFLAGS='$(OPENMP_CFLAGS)' DEMO_BLAS='$(DEMO_BLAS)' $(SHELL) $(srcdir)/tests/installed.sh
