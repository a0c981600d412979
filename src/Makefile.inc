# The libraries. An algorithm is one source, compiled once for each precision. A list of sources
# below makes one unit: src/NAME.d.c includes those of sources.NAME in double precision, and
# src/NAME.avx2.d.c does for the variant avx2. Those files are generated.

sources.blis = blis/context blis/gemm
sources.vectors = kernels/table plain/one_column plain/strips sweep/advance sylvester/pivots
sources.tiers = plain/band wide/by_terms \
	wide/shifted_pivot wide/substitute sweep/band sweep/band_lower sweep/below \
	sweep/exponents sweep/guard sweep/method sweep/step sweep/sweep sweep/tile sweep/workspace
sources.solve = underflow/bounds underflow/probe solve/amplification solve/by_columns \
	solve/no_memory solve/panel solve/plan solve/solve solve/threads solve/transfer
sources.nonfinite = nonfinite/columns nonfinite/flaws nonfinite/spread
sources.condest = condest/estimator condest/factored condest/triangle_norm
sources.eigen = eigen/groups eigen/small eigen/vectors eigen/wide_pair
sources.sylvester = sylvester/antidiagonals sylvester/equation sylvester/wide_pivot
sources.api = api/rcond api/solve api/sylvester
sources.lapack = lapack/latrs lapack/rcond lapack/solves lapack/trevc lapack/trsyl
sources.grid = grid/abandoned grid/driver grid/exchange grid/messages grid/rcond grid/survey \
	grid/sweep grid/views grid/wide_tiles grid/workspace
sources.mpi = api/grid_solve
sources.scalapack = scalapack/latrs scalapack/rcond

lib_LTLIBRARIES = libblatrs.la $(drop_ins)
drop_ins = libblatrs-lapack.la libblatrs-lapack64.la
cores = libblatrs-lapack-core.la libblatrs-lapack64-core.la
noinst_LTLIBRARIES = src/libsolver.la src/libeigen.la

vector_units = src/vectors.portable.c
if X86_64
vector_units += src/vectors.avx512.c src/vectors.avx2.c
endif
if AARCH64
vector_units += src/vectors.neon.c
endif
# These go to the kernels alone, which run only on a CPU that has the instructions.
flags_for.avx2 = -mavx2 -mfma
flags_for.avx512 = -mavx512f -mavx512dq -mfma $(AVX512_CFLAGS)
flags_for.neon = $(NEON_CFLAGS)

AM_CPPFLAGS = -I$(srcdir)/src -I$(srcdir)/include $(BLIS_CPPFLAGS) $(MPI_CPPFLAGS)
# The compiler must not fuse operations where it sees fit: the bits would depend on inlining.
# Traps are off while the library runs, and telling the compiler so lets it vectorise choices.
AM_CFLAGS = -Wall -Wextra -Wno-missing-field-initializers $(OPENMP_CFLAGS) -fvisibility=hidden \
	-ffp-contract=off -fno-math-errno -fno-trapping-math $(flags_for$(variant_of_target))
# Position-independent objects serve both kinds of library, so each file is compiled once.
if SHARED
AM_LIBTOOLFLAGS = --tag=disable-static
endif
# OpenMP's workers outlive a dlclose, so the code that they run must stay.
library_ldflags = -no-undefined $(NODELETE) $(OPENMP_CFLAGS) $(BLIS_LINK)

variant_of_target = $(suffix $(basename $(basename $@)))
generate_source = $(AM_V_at)$(MKDIR_P) $(@D) && { \
	echo '\#define PRECISION_$(subst .,,$(suffix $(basename $@)))'; \
	echo '\#define VARIANT_$(subst .,,$(variant_of_target))'; \
	printf '\#include "%s.c"\n' $(sources.$(basename $*)); } >$@
src/%.s.c: src/Makefile.inc; $(generate_source)
src/%.d.c: src/Makefile.inc; $(generate_source)
src/%.c.c: src/Makefile.inc; $(generate_source)
src/%.z.c: src/Makefile.inc; $(generate_source)
.PRECIOUS: src/%.s.c src/%.d.c src/%.c.c src/%.z.c
CLEANFILES += src/*.[sdcz].c

solver = $(vector_units) src/tiers.c src/solve.c src/nonfinite.c src/condest.c src/sylvester.c
src_libsolver_la_SOURCES = src/host/fork.c src/host/memory.c src/host/reserve.c src/host/team.c \
	src/host/threads.c src/kernels/select.c src/blis/pools.c
nodist_src_libsolver_la_SOURCES = src/blis.s.c src/blis.d.c \
	$(solver:.c=.s.c) $(solver:.c=.d.c) $(solver:.c=.c.c) $(solver:.c=.z.c)
nodist_src_libeigen_la_SOURCES = src/eigen.s.c src/eigen.d.c src/eigen.c.c src/eigen.z.c

# The lists of exports also hide the BLAS that an embedded BLIS brings with it.
libblatrs_la_SOURCES = src/api/about.c
nodist_libblatrs_la_SOURCES = src/api.s.c src/api.d.c src/api.c.c src/api.z.c
libblatrs_la_LIBADD = src/libsolver.la
libblatrs_la_LIBTOOLFLAGS =
libblatrs_la_LDFLAGS = $(library_ldflags) -version-info $(LIBRARY_VERSION) \
	-export-symbols-regex '^blatrs_'

if MPI
lib_LTLIBRARIES += libblatrs-mpi.la
drop_ins += libblatrs-scalapack.la
cores += libblatrs-scalapack-core.la
noinst_LTLIBRARIES += src/libgrid.la
include_HEADERS += include/blatrs_mpi.h
endif
src_libgrid_la_SOURCES = src/grid/collectives.c src/grid/layout.c src/grid/network.c
nodist_src_libgrid_la_SOURCES = src/grid.s.c src/grid.d.c src/grid.c.c src/grid.z.c
grid_ldflags = $(library_ldflags) -version-info $(ILP64_AND_GRID_VERSION)

nodist_libblatrs_mpi_la_SOURCES = src/mpi.s.c src/mpi.d.c src/mpi.c.c src/mpi.z.c
libblatrs_mpi_la_LIBADD = src/libgrid.la src/libsolver.la $(SCALAPACK_LIBS) $(MPI_LIBS)
libblatrs_mpi_la_LIBTOOLFLAGS =
libblatrs_mpi_la_LDFLAGS = $(grid_ldflags) -export-symbols-regex '^blatrs_p[sdcz]solve'

# A shared drop-in is thin, and loads its core: see src/loader/routines.h. A static one is the core.
core_ldflags = $(library_ldflags) -release $(VERSION) -export-symbols-regex '^blatrs_routine_table$$'
thin_cflags = -Wall -Wextra -fvisibility=hidden
thin_ldflags = $(NODELETE)
if SHARED
coredir = $(libdir)
core_LTLIBRARIES = $(cores)
endif

install-data-hook:
	for core in $(core_LTLIBRARIES:.la=); do \
	  rm -f '$(DESTDIR)$(libdir)'/$$core.la '$(DESTDIR)$(libdir)'/$$core.so; \
	  test ! -f '$(DESTDIR)$(libdir)'/$$core.a || \
	    mv '$(DESTDIR)$(libdir)'/$$core.a '$(DESTDIR)$(libdir)'/$${core%-core}.a || exit; \
	done

uninstall-local:
	for core in $(core_LTLIBRARIES:.la=); do \
	  rm -f '$(DESTDIR)$(libdir)'/$$core-$(VERSION).so '$(DESTDIR)$(libdir)'/$${core%-core}.a; \
	done

lapack_units = src/lapack.s.c src/lapack.d.c \
	src/lapack.c.c src/lapack.z.c src/lapack.suffixed.s.c src/lapack.suffixed.d.c \
	src/lapack.suffixed.c.c src/lapack.suffixed.z.c
lapack_libraries = src/libeigen.la src/libsolver.la
libblatrs_lapack_core_la_SOURCES = src/loader/table.c
nodist_libblatrs_lapack_core_la_SOURCES = $(lapack_units)
libblatrs_lapack_core_la_CPPFLAGS = $(AM_CPPFLAGS) -DDROP_IN_lapack
libblatrs_lapack_core_la_LIBADD = $(lapack_libraries)
libblatrs_lapack_core_la_LIBTOOLFLAGS =
libblatrs_lapack_core_la_LDFLAGS = $(core_ldflags)
libblatrs_lapack_la_CPPFLAGS = $(AM_CPPFLAGS) -DDROP_IN_lapack
libblatrs_lapack_la_CFLAGS = $(thin_cflags)
libblatrs_lapack_la_LDFLAGS = $(thin_ldflags) -version-info $(LIBRARY_VERSION)
if SHARED
libblatrs_lapack_la_SOURCES = src/loader/drop_in.c
libblatrs_lapack_la_LIBADD = $(DL_LIBS)
EXTRA_libblatrs_lapack_la_DEPENDENCIES = libblatrs-lapack-core.la
else
libblatrs_lapack_la_SOURCES =
libblatrs_lapack_la_LIBADD = $(libblatrs_lapack_core_la_OBJECTS) $(lapack_libraries)
endif

lapack64_units = src/lapack.ilp64.s.c src/lapack.ilp64.d.c \
	src/lapack.ilp64.c.c src/lapack.ilp64.z.c
lapack64_libraries = src/libeigen.la src/libsolver.la
libblatrs_lapack64_core_la_SOURCES = src/loader/table.c
nodist_libblatrs_lapack64_core_la_SOURCES = $(lapack64_units)
libblatrs_lapack64_core_la_CPPFLAGS = $(AM_CPPFLAGS) -DDROP_IN_lapack64
libblatrs_lapack64_core_la_LIBADD = $(lapack64_libraries)
libblatrs_lapack64_core_la_LIBTOOLFLAGS =
libblatrs_lapack64_core_la_LDFLAGS = $(core_ldflags)
libblatrs_lapack64_la_CPPFLAGS = $(AM_CPPFLAGS) -DDROP_IN_lapack64
libblatrs_lapack64_la_CFLAGS = $(thin_cflags)
libblatrs_lapack64_la_LDFLAGS = $(thin_ldflags) -version-info $(ILP64_AND_GRID_VERSION)
if SHARED
libblatrs_lapack64_la_SOURCES = src/loader/drop_in.c
libblatrs_lapack64_la_LIBADD = $(DL_LIBS)
EXTRA_libblatrs_lapack64_la_DEPENDENCIES = libblatrs-lapack64-core.la
else
libblatrs_lapack64_la_SOURCES =
libblatrs_lapack64_la_LIBADD = $(libblatrs_lapack64_core_la_OBJECTS) $(lapack64_libraries)
endif

scalapack_units = src/scalapack.s.c src/scalapack.d.c \
	src/scalapack.c.c src/scalapack.z.c
scalapack_libraries = $(libblatrs_mpi_la_LIBADD)
libblatrs_scalapack_core_la_SOURCES = src/loader/table.c
nodist_libblatrs_scalapack_core_la_SOURCES = $(scalapack_units)
libblatrs_scalapack_core_la_CPPFLAGS = $(AM_CPPFLAGS) -DDROP_IN_scalapack
libblatrs_scalapack_core_la_LIBADD = $(scalapack_libraries)
libblatrs_scalapack_core_la_LIBTOOLFLAGS =
libblatrs_scalapack_core_la_LDFLAGS = $(core_ldflags)
libblatrs_scalapack_la_CPPFLAGS = $(AM_CPPFLAGS) -DDROP_IN_scalapack
libblatrs_scalapack_la_CFLAGS = $(thin_cflags)
libblatrs_scalapack_la_LDFLAGS = $(thin_ldflags) -version-info $(ILP64_AND_GRID_VERSION)
if SHARED
libblatrs_scalapack_la_SOURCES = src/loader/drop_in.c
libblatrs_scalapack_la_LIBADD = $(DL_LIBS)
EXTRA_libblatrs_scalapack_la_DEPENDENCIES = libblatrs-scalapack-core.la
else
libblatrs_scalapack_la_SOURCES =
libblatrs_scalapack_la_LIBADD = $(libblatrs_scalapack_core_la_OBJECTS) $(scalapack_libraries)
endif

# Every source and header is distributed.
EXTRA_DIST += $(patsubst $(srcdir)/%,%,$(wildcard $(srcdir)/src/*/*.[ch]))
