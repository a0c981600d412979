# The manual and the examples.

dist_doc_DATA = README.md NEWS LICENSE NOTICE
manualdir = $(docdir)/doc
dist_manual_DATA = doc/algorithm.md doc/api.md doc/batches.md doc/building.md doc/condition.md \
	doc/cores.svg doc/eigenvectors.md doc/factors.md doc/grid.md doc/hosts.md doc/performance.md \
	doc/pseudospectrum.svg doc/python.md doc/solve.md doc/source.md doc/speed.svg \
	doc/switching.md doc/sylvester.md doc/testing.md
examplesdir = $(manualdir)/examples
dist_examples_DATA = doc/examples/condition.c doc/examples/demo.c doc/examples/grid.c \
	doc/examples/bode.c doc/examples/forward.jl doc/examples/heat.c doc/examples/lyapunov.c \
	doc/examples/native.f90 doc/examples/pseudospectrum.c doc/examples/relinked.f90 \
	doc/examples/solve.c
cmake_exampledir = $(examplesdir)/cmake
dist_cmake_example_DATA = doc/examples/cmake/CMakeLists.txt doc/examples/cmake/complex.cpp \
	doc/examples/cmake/relinked.c

EXTRA_PROGRAMS += demo
demo_SOURCES = doc/examples/demo.c
demo_LDADD = libblatrs.la $(DEMO_BLAS) $(PUBLIC_LIBS)
if MPI
EXTRA_PROGRAMS += grid-example
endif
grid_example_SOURCES = doc/examples/grid.c
grid_example_LDADD = libblatrs-scalapack.la libblatrs-mpi.la libblatrs.la $(SCALAPACK_LIBS) \
	$(MPI_LIBS) $(PUBLIC_LIBS)

# The manual pages are made from the Markdown. Each list names a page, and then the links to it.
typed = $(foreach name,$2,$(foreach p,d s c z,$1$(p)$(name)))
in_lapack = $(call typed,,$(foreach name,$1,$(name)_ $(name)_64_))
hermitian = $(foreach name,$2,$1che$(name) $1zhe$(name))
pages = api solve factors batches condition switching eigenvectors sylvester grid hosts
names.api = blatrs blatrs_version blatrs_kernel_name blatrs_strerror \
	blatrs_set_num_threads blatrs_get_num_threads
names.solve = $(call typed,blatrs_,solve)
names.factors = $(call typed,blatrs_,getrs potrs sytrs solve_banded gbtrs pbtrs gttrs pttrs) \
	$(call hermitian,blatrs_,trs)
names.batches = $(call typed,blatrs_,solve_batch getrs_batch potrs_batch)
names.condition = $(call typed,blatrs_,gecon pocon sycon trcon gbcon pbcon tbcon gtcon) \
	$(call hermitian,blatrs_,con)
names.switching = blatrs-lapack blatrs-blas \
	$(call in_lapack,latrs latrs3 latbs gecon pocon trcon gbcon pbcon tbcon gtcon) \
	$(call in_lapack,trtrs getrs potrs tbtrs gbtrs pbtrs gttrs pttrs sytrs sytrs2 sycon trsm trsv) \
	$(call hermitian,,trs_ trs2_ con_ trs_64_ trs2_64_ con_64_) \
	$(call typed,cblas_,trsm trsv trsm64_ trsv64_ trsm_64 trsv_64)
names.eigenvectors = $(call typed,blatrs_,solve_shifted) blatrs_dsolve_schur blatrs_ssolve_schur \
	$(call in_lapack,trevc trevc3)
names.sylvester = $(call typed,blatrs_,solve_sylvester) $(call in_lapack,trsyl trsyl3)
names.grid = $(call typed,blatrs_p,solve) $(call typed,p,latrs_ gecon_ pocon_ trcon_) \
	pclattrs_ pzlattrs_
names.hosts = blatrs-hosts
page_of = $(firstword $(names.$1))

man_pages = $(foreach page,$(pages),doc/man/$(call page_of,$(page)).3)
CLEANFILES += $(man_pages) doc/man/made
EXTRA_DIST += tools/markdown-to-man.awk
all-local: doc/man/made
doc/man/made: $(pages:%=doc/%.md) tools/markdown-to-man.awk Makefile
	$(AM_V_GEN)$(MKDIR_P) doc/man $(foreach page,$(pages),&& \
	  $(AWK) -f $(srcdir)/tools/markdown-to-man.awk -v version=$(VERSION) \
	    -v pages='$(foreach other,$(pages),$(other).md $(call page_of,$(other)))' \
	    -v names='$(strip $(names.$(page)))' $(srcdir)/doc/$(page).md \
	    >doc/man/$(call page_of,$(page)).3) && touch $@

install-data-local: doc/man/made
	$(MKDIR_P) '$(DESTDIR)$(mandir)/man3'
	$(INSTALL_DATA) $(man_pages) '$(DESTDIR)$(mandir)/man3'
	@cd '$(DESTDIR)$(mandir)/man3' && \
	for names in $(foreach page,$(pages),'$(names.$(page))'); do \
	  set -- $$names; page=$$1; shift; \
	  for name; do rm -f $$name.3 && $(LN_S) $$page.3 $$name.3 || exit; done; \
	done

uninstall-hook:
	@for name in $(foreach page,$(pages),$(names.$(page))); do \
	  rm -f '$(DESTDIR)$(mandir)/man3'/$$name.3; \
	done
	-rmdir '$(DESTDIR)$(cmake_exampledir)' '$(DESTDIR)$(examplesdir)' '$(DESTDIR)$(manualdir)' \
	  '$(DESTDIR)$(docdir)' '$(DESTDIR)$(cmakedir)'

installcheck-local:
	srcdir='$(srcdir)' libdir='$(libdir)' includedir='$(includedir)' docdir='$(docdir)' mandir='$(mandir)' DESTDIR='$(DESTDIR)' CC='$(CC)' \
	OPENMP_CFLAGS='$(OPENMP_CFLAGS)' DEMO_BLAS='$(DEMO_BLAS)' MPIEXEC='$(MPIEXEC)' \
	$(SHELL) $(srcdir)/tests/build/installed.sh
