# The manual and the examples.

dist_doc_DATA = README.md LICENSE
manualdir = $(docdir)/doc
dist_manual_DATA = doc/algorithm.md doc/api.md doc/building.md doc/condition.md \
	doc/performance.md doc/solve.md doc/source.md doc/speed.svg doc/switching.md doc/testing.md
examplesdir = $(manualdir)/examples
dist_examples_DATA = doc/examples/condition.c doc/examples/demo.c doc/examples/native.f90 \
	doc/examples/relinked.f90 doc/examples/solve.c doc/examples/solve.py
cmake_exampledir = $(examplesdir)/cmake
dist_cmake_example_DATA = doc/examples/cmake/CMakeLists.txt doc/examples/cmake/complex.cpp

EXTRA_PROGRAMS += demo
demo_SOURCES = doc/examples/demo.c
demo_LDADD = libblatrs.la $(DEMO_BLAS) $(PUBLIC_LIBS)

# The manual pages are made from the Markdown. Each list names a page, and then the links to it.
api_names = blatrs blatrs_version blatrs_kernel_name blatrs_strerror
solve_names = blatrs_dsolve blatrs_ssolve blatrs_csolve blatrs_zsolve
condition_names = blatrs_dgecon blatrs_sgecon blatrs_cgecon blatrs_zgecon \
	blatrs_spocon blatrs_dpocon blatrs_cpocon blatrs_zpocon \
	blatrs_strcon blatrs_dtrcon blatrs_ctrcon blatrs_ztrcon
switching_names = blatrs-lapack slatrs_ dlatrs_ clatrs_ zlatrs_ slatrs3_ dlatrs3_ clatrs3_ zlatrs3_ \
	slatrs_64_ dlatrs_64_ clatrs_64_ zlatrs_64_ slatrs3_64_ dlatrs3_64_ clatrs3_64_ zlatrs3_64_

man3_MANS = doc/man/blatrs.3 doc/man/blatrs_dsolve.3 doc/man/blatrs_dgecon.3 doc/man/blatrs-lapack.3
CLEANFILES += $(man3_MANS)
EXTRA_DIST += tools/markdown-to-man.awk
to_man = $(AM_V_GEN)$(MKDIR_P) doc/man && \
	$(AWK) -f $(srcdir)/tools/markdown-to-man.awk -v version=$(VERSION)

$(man3_MANS): tools/markdown-to-man.awk Makefile
doc/man/blatrs.3: doc/api.md
	$(to_man) -v names='$(api_names)' $(srcdir)/doc/api.md >$@
doc/man/blatrs_dsolve.3: doc/solve.md
	$(to_man) -v names='$(solve_names)' $(srcdir)/doc/solve.md >$@
doc/man/blatrs_dgecon.3: doc/condition.md
	$(to_man) -v names='$(condition_names)' $(srcdir)/doc/condition.md >$@
doc/man/blatrs-lapack.3: doc/switching.md
	$(to_man) -v names='$(switching_names)' $(srcdir)/doc/switching.md >$@

install-data-hook:
	cd '$(DESTDIR)$(man3dir)' && \
	for names in '$(api_names)' '$(solve_names)' '$(condition_names)' '$(switching_names)'; do \
	  set -- $$names; page=$$1; shift; \
	  for name; do rm -f $$name.3 && $(LN_S) $$page.3 $$name.3 || exit; done; \
	done

uninstall-hook:
	for name in $(api_names) $(solve_names) $(condition_names) $(switching_names); do \
	  rm -f '$(DESTDIR)$(man3dir)'/$$name.3; \
	done
	-rmdir '$(DESTDIR)$(cmake_exampledir)' '$(DESTDIR)$(examplesdir)' '$(DESTDIR)$(manualdir)' \
	  '$(DESTDIR)$(docdir)'

installcheck-local:
	srcdir='$(srcdir)' libdir='$(libdir)' mandir='$(mandir)' DESTDIR='$(DESTDIR)' CC='$(CC)' \
	OPENMP_CFLAGS='$(OPENMP_CFLAGS)' DEMO_BLAS='$(DEMO_BLAS)' $(SHELL) $(srcdir)/tests/build/installed.sh
