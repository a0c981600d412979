# The libraries. An algorithm is one source, compiled once for each precision: NAME.d.c stands for
# NAME.c in double precision, and NAME.avx2.d.c for its variant avx2. Those files are generated.

lib_LTLIBRARIES = libblatrs.la libblatrs-lapack.la libblatrs-lapack64.la
noinst_LTLIBRARIES = src/libsolver.la src/libreserve.la src/libeigen.la

host_sources = src/host/fork.c src/host/memory.c src/host/team.c src/host/threads.c \
	src/kernels/select.c src/blis/pools.c
real_sources = src/blis/context.c src/blis/gemm.c
solver_sources = src/solve/band.c src/solve/by_columns.c src/solve/driver.c src/solve/exponents.c \
	src/solve/guard.c src/solve/plan.c src/solve/probe.c src/solve/solve_panel.c src/solve/step.c \
	src/solve/sweep.c src/solve/tile.c src/solve/transfer.c src/solve/trust.c src/solve/wide.c \
	src/solve/short_column.c src/solve/wide_pivot.c src/solve/workspace.c \
	src/condest/band_lower.c src/condest/estimator.c \
	src/condest/factored.c src/condest/triangle_norm.c
native_sources = src/api/solve.c src/condest/rcond.c
reserve_sources = src/solve/regardless.c
eigen_sources = src/eigen/groups.c src/eigen/vectors.c
lapack_sources = src/lapack/latrs.c src/lapack/rcond.c src/lapack/trevc.c
grid_sources = src/grid/abandoned.c src/grid/driver.c src/grid/exchange.c src/grid/rcond.c \
	src/grid/survey.c src/grid/sweep.c src/grid/views.c src/grid/wide_tiles.c
mpi_sources = src/grid/solve.c
scalapack_sources = src/scalapack/latrs.c src/scalapack/rcond.c

kernel_tables = src/kernels/table.portable.c
if X86_64
kernel_tables += src/kernels/table.avx512.c src/kernels/table.avx2.c
endif
if AARCH64
kernel_tables += src/kernels/table.neon.c
endif
# These go to the kernels alone, which run only on a CPU that has the instructions.
flags_for.avx2 = -mavx2 -mfma
flags_for.avx512 = -mavx512f -mavx512dq -mfma
flags_for.neon = $(NEON_CFLAGS)

EXTRA_DIST += $(real_sources) $(solver_sources) $(native_sources) $(reserve_sources) \
	$(eigen_sources) $(lapack_sources) $(grid_sources) $(mpi_sources) $(scalapack_sources) \
	src/kernels/table.c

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
	echo '\#include "$(basename $(basename $(basename $(@:src/%=%)))).c"'; } >$@
src/%.s.c: ; $(generate_source)
src/%.d.c: ; $(generate_source)
src/%.c.c: ; $(generate_source)
src/%.z.c: ; $(generate_source)
.PRECIOUS: src/%.s.c src/%.d.c src/%.c.c src/%.z.c
CLEANFILES += src/*/*.[sdcz].c

solver = $(solver_sources) $(kernel_tables)
src_libsolver_la_SOURCES = $(host_sources)
nodist_src_libsolver_la_SOURCES = $(real_sources:.c=.s.c) $(real_sources:.c=.d.c) \
	$(solver:.c=.s.c) $(solver:.c=.d.c) $(solver:.c=.c.c) $(solver:.c=.z.c)
src_libreserve_la_SOURCES = src/host/reserve.c
nodist_src_libreserve_la_SOURCES = $(reserve_sources:.c=.s.c) $(reserve_sources:.c=.d.c) \
	$(reserve_sources:.c=.c.c) $(reserve_sources:.c=.z.c)
nodist_src_libeigen_la_SOURCES = $(eigen_sources:.c=.s.c) $(eigen_sources:.c=.d.c) \
	$(eigen_sources:.c=.c.c) $(eigen_sources:.c=.z.c)

# The lists of exports also hide the BLAS that an embedded BLIS brings with it.
libblatrs_la_SOURCES = src/api/about.c
nodist_libblatrs_la_SOURCES = $(native_sources:.c=.s.c) $(native_sources:.c=.d.c) \
	$(native_sources:.c=.c.c) $(native_sources:.c=.z.c)
libblatrs_la_LIBADD = src/libsolver.la
libblatrs_la_LIBTOOLFLAGS =
libblatrs_la_LDFLAGS = $(library_ldflags) -version-info $(LIBRARY_VERSION) \
	-export-symbols-regex '^blatrs_'

# A drop-in has the solver inside it, so that preloading takes one file.
lapack_exports = -export-symbols-regex '^[sdcz](lat[rb]s|(ge|po|tr|gb|pb|tb)con|trevc)3?_'
lapack32 = $(lapack_sources) $(lapack_sources:.c=.suffixed.c)
nodist_libblatrs_lapack_la_SOURCES = $(lapack32:.c=.s.c) $(lapack32:.c=.d.c) $(lapack32:.c=.c.c) \
	$(lapack32:.c=.z.c)
libblatrs_lapack_la_LIBADD = src/libeigen.la src/libreserve.la src/libsolver.la
libblatrs_lapack_la_LIBTOOLFLAGS =
libblatrs_lapack_la_LDFLAGS = $(library_ldflags) -version-info $(LIBRARY_VERSION) $(lapack_exports)

nodist_libblatrs_lapack64_la_SOURCES = $(lapack_sources:.c=.ilp64.s.c) \
	$(lapack_sources:.c=.ilp64.d.c) $(lapack_sources:.c=.ilp64.c.c) $(lapack_sources:.c=.ilp64.z.c)
libblatrs_lapack64_la_LIBADD = $(libblatrs_lapack_la_LIBADD)
libblatrs_lapack64_la_LIBTOOLFLAGS =
libblatrs_lapack64_la_LDFLAGS = $(library_ldflags) -version-info $(YOUNGER_LIBRARY_VERSION) \
	$(lapack_exports)

if MPI
lib_LTLIBRARIES += libblatrs-mpi.la libblatrs-scalapack.la
noinst_LTLIBRARIES += src/libgrid.la
include_HEADERS += include/blatrs_mpi.h
endif
src_libgrid_la_SOURCES = src/grid/grid.c src/grid/layout.c
nodist_src_libgrid_la_SOURCES = $(grid_sources:.c=.s.c) $(grid_sources:.c=.d.c) \
	$(grid_sources:.c=.c.c) $(grid_sources:.c=.z.c)
grid_ldflags = $(library_ldflags) -version-info $(YOUNGER_LIBRARY_VERSION)

nodist_libblatrs_mpi_la_SOURCES = $(mpi_sources:.c=.s.c) $(mpi_sources:.c=.d.c) \
	$(mpi_sources:.c=.c.c) $(mpi_sources:.c=.z.c)
libblatrs_mpi_la_LIBADD = src/libgrid.la src/libsolver.la $(SCALAPACK_LIBS) $(MPI_LIBS)
libblatrs_mpi_la_LIBTOOLFLAGS =
libblatrs_mpi_la_LDFLAGS = $(grid_ldflags) -export-symbols-regex '^blatrs_p[sdcz]solve'

nodist_libblatrs_scalapack_la_SOURCES = $(scalapack_sources:.c=.s.c) $(scalapack_sources:.c=.d.c) \
	$(scalapack_sources:.c=.c.c) $(scalapack_sources:.c=.z.c)
libblatrs_scalapack_la_LIBADD = src/libreserve.la $(libblatrs_mpi_la_LIBADD)
libblatrs_scalapack_la_LIBTOOLFLAGS =
libblatrs_scalapack_la_LDFLAGS = $(grid_ldflags) -export-symbols-regex '^p[sdcz](latt?rs|..con)_'

# Every header is distributed.
EXTRA_DIST += $(patsubst $(srcdir)/%,%,$(wildcard $(srcdir)/src/*/*.h))
