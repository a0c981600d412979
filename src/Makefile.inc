# The libraries. An algorithm is one source, compiled once for each precision. A list of sources
# below makes one unit: src/NAME.d.c includes those of sources.NAME in double precision, and
# src/NAME.avx2.d.c does for the variant avx2. Those files are generated.

sources.blis = kernels/blis/context kernels/blis/gemm
sources.blis_by_module = kernels/blis/by_module
sources.vectors = kernels/table tiers/plain/one_column tiers/plain/strips tiers/plain/tiny \
	tiers/sweep/advance factors/indefinite/by_pivots factors/indefinite/strips \
	factors/tridiagonal/recurrence factors/tridiagonal/strips \
	drivers/batch/lanes drivers/sylvester/pivots
sources.tiers = verdict/dominance verdict/survey \
	tiers/wide/by_terms tiers/wide/shifted_pivot tiers/wide/singular_shift \
	tiers/wide/substitute \
	tiers/sweep/below tiers/sweep/doubt tiers/sweep/exponents tiers/sweep/guard tiers/sweep/probe \
	tiers/sweep/step tiers/sweep/sweep tiers/sweep/tile tiers/sweep/workspace
sources.factors = factors/band factors/band_lower factors/band_plain factors/dense \
	factors/indefinite/block factors/indefinite/sweep factors/indefinite/wide \
	factors/indefinite/wide_pivots factors/tridiagonal/methods
sources.solve = solve/amplification solve/by_columns solve/finish solve/in_double solve/in_place \
	solve/no_memory solve/panel solve/route solve/solve solve/threads solve/transfer
sources.batch = drivers/batch/batch drivers/batch/one_matrix
sources.values = drivers/values/any_rows drivers/values/columns drivers/values/flaws drivers/values/spread
sources.condest = drivers/condest/estimator drivers/condest/factored drivers/condest/triangle_norm
sources.eigen = drivers/eigen/groups drivers/eigen/small drivers/eigen/vectors drivers/eigen/wide_pair \
	drivers/schur
sources.sylvester = drivers/sylvester/antidiagonals drivers/sylvester/equation drivers/sylvester/in_place \
	drivers/sylvester/tiers drivers/sylvester/wide_equation drivers/sylvester/wide_pivot
sources.api = fronts/api/batch fronts/api/rcond fronts/api/solve fronts/api/sylvester
sources.lapack = fronts/lapack/latrs fronts/lapack/rcond fronts/lapack/solves fronts/lapack/trevc fronts/lapack/trsyl
sources.blas = fronts/blas/trsm
sources.grid = drivers/grid/abandoned drivers/grid/driver drivers/grid/exchange drivers/grid/messages drivers/grid/rcond drivers/grid/survey \
	drivers/grid/sweep drivers/grid/views drivers/grid/wide_tiles drivers/grid/workspace
sources.mpi = fronts/api/grid_solve
sources.scalapack = fronts/scalapack/latrs fronts/scalapack/rcond

vector_units =
if BUILDS_portable
vector_units += src/vectors.portable.c
endif
if BUILDS_avx512
vector_units += src/vectors.avx512.c
endif
if BUILDS_avx2
vector_units += src/vectors.avx2.c
endif
if BUILDS_neon
vector_units += src/vectors.neon.c
endif
# These go to the kernels alone, which run only on a CPU that has the instructions.
flags_for.avx2 = -mavx2 -mfma $(X86_CFLAGS)
flags_for.avx512 = -mavx512f -mavx512dq -mfma $(X86_CFLAGS)
flags_for.neon = $(NEON_CFLAGS)

AM_CPPFLAGS = -I$(srcdir)/src -I$(srcdir)/include $(BLIS_CPPFLAGS) $(MPI_CPPFLAGS)
# The compiler must not fuse operations where it sees fit: the bits would depend on inlining.
# Traps are off while the library runs, and telling the compiler so lets it vectorise choices.
AM_CFLAGS = -Wall -Wextra -Wno-missing-field-initializers $(OPENMP_CFLAGS) $(visibility) \
	-ffp-contract=off -fno-math-errno -fno-trapping-math $(STACK_CFLAGS) \
	$(flags_for$(variant_of_target))
visibility = -fvisibility=hidden
# Position-independent objects serve both kinds of library, so each file is compiled once.
if SHARED
AM_LIBTOOLFLAGS = --tag=disable-static
endif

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

# The core holds the solver and its BLIS. It exports its functions to the fronts of the same release,
# and to nothing else. As an archive it lacks the loader, and takes OpenMP from the module's archive.
lib_LTLIBRARIES = libblatrs-core-openmp.la libblatrs-core.la $(blis_module) $(fronts)
noinst_LTLIBRARIES =
solver = $(vector_units) src/tiers.c src/factors.c src/solve.c src/values.c src/condest.c src/sylvester.c \
	src/eigen.c src/batch.c
libblatrs_core_la_SOURCES = src/host/blas.c src/host/calls.c src/host/crew.c src/host/fork.c \
	src/host/limits.c src/host/memory.c src/host/pool.c src/host/reserve.c src/host/stack.c \
	src/host/starting.c src/host/team.c src/host/threads.c src/kernels/select.c
nodist_libblatrs_core_la_SOURCES = \
	$(solver:.c=.s.c) $(solver:.c=.d.c) $(solver:.c=.c.c) $(solver:.c=.z.c)
$(libblatrs_core_la_OBJECTS) src/host/modules.lo: visibility = $(INTERPOSITION_CFLAGS)
libblatrs_core_la_LDFLAGS = $(NODELETE) -release $(VERSION) $(with_loader) $(DL_LIBS) -no-undefined
EXTRA_libblatrs_core_la_DEPENDENCIES = src/core.map $(filter %loader.la,$(noinst_LTLIBRARIES))
CLEANFILES += src/core.map
src/core.map: Makefile
	$(AM_V_GEN)echo 'BLATRS_CORE_$(VERSION) { global: blatrs_*; local: *; };' >$@
if GNU_LINKER
libblatrs_core_la_LDFLAGS += -Wl,-Bsymbolic -Wl,--version-script=src/core.map
beside_itself = -Wl,-rpath,'$$ORIGIN'
else
libblatrs_core_la_LDFLAGS += -export-symbols-regex '^blatrs_'
endif

if LOADS_MODULES
noinst_LTLIBRARIES += src/libloader.la
with_loader = -Wl,--whole-archive,src/.libs/libloader.a,--no-whole-archive
else
libblatrs_core_la_LIBADD = libblatrs-core-openmp.la
endif
src_libloader_la_SOURCES = src/host/late_openmp.c src/host/modules.c
if SERIAL_OPENMP
src_libloader_la_SOURCES += src/host/serial_openmp.c
endif

# See src/kernels/blis/module.h.
if BLIS_MODULE
blis_module = libblatrs-core-blis.la
nodist_src_libloader_la_SOURCES = src/blis_by_module.s.c src/blis_by_module.d.c
else
libblatrs_core_la_SOURCES += src/kernels/blis/pools.c
nodist_libblatrs_core_la_SOURCES += src/blis.s.c src/blis.d.c
libblatrs_core_la_LDFLAGS += $(BLIS_LINK) $(BLIS_OPENMP)
endif
libblatrs_core_blis_la_SOURCES = src/kernels/blis/module_table.c src/kernels/blis/pools.c
nodist_libblatrs_core_blis_la_SOURCES = src/blis.s.c src/blis.d.c
# Libtool is not told of the core, or it would leave the path of the build in a wheel's module.
libblatrs_core_blis_la_LDFLAGS = $(private_ldflags) -Wl,.libs/libblatrs-core-$(VERSION).so \
	$(BLIS_LINK) -no-undefined
EXTRA_libblatrs_core_blis_la_DEPENDENCIES = libblatrs-core.la
$(foreach front,$(fronts),$(eval $(front): | $(blis_module)))

libblatrs_core_openmp_la_SOURCES = src/host/openmp.c
libblatrs_core_openmp_la_LDFLAGS = $(private_ldflags) $(OPENMP_CFLAGS) -no-undefined

# Libraries are linked without OpenMP unless they ask for it, and each looks beside itself for the
# others. OpenMP's workers outlive a dlclose, so the code that they run must stay.
$(lib_LTLIBRARIES): private AM_CFLAGS =
$(lib_LTLIBRARIES): private AM_LIBTOOLFLAGS =
any_ldflags = $(NODELETE) $(beside_itself)
private_ldflags = $(any_ldflags) -release $(VERSION)
first_front = $(any_ldflags) -version-info $(LIBRARY_VERSION)
grid_front = $(any_ldflags) -version-info $(GRID_VERSION)
blas_front = $(any_ldflags) -version-info $(BLAS_VERSION)

# A front exports what its sources mark with BLATRS_EXPORT.
fronts = libblatrs.la libblatrs-lapack.la libblatrs-lapack64.la libblatrs-blas.la \
	libblatrs-blas64.la

libblatrs_la_SOURCES = src/fronts/api/about.c src/fronts/api/settings.c src/fronts/api/threads.c
nodist_libblatrs_la_SOURCES = src/api.s.c src/api.d.c src/api.c.c src/api.z.c
libblatrs_la_LIBADD = libblatrs-core.la libblatrs-core-openmp.la
libblatrs_la_LDFLAGS = $(first_front)

nodist_libblatrs_lapack_la_SOURCES = src/lapack.s.c src/lapack.d.c src/lapack.c.c src/lapack.z.c \
	src/lapack.suffixed.s.c src/lapack.suffixed.d.c src/lapack.suffixed.c.c src/lapack.suffixed.z.c
libblatrs_lapack_la_LIBADD = libblatrs-core.la
libblatrs_lapack_la_LDFLAGS = $(first_front)

nodist_libblatrs_lapack64_la_SOURCES = src/lapack.ilp64.s.c src/lapack.ilp64.d.c \
	src/lapack.ilp64.c.c src/lapack.ilp64.z.c
libblatrs_lapack64_la_LIBADD = libblatrs-core.la
libblatrs_lapack64_la_LDFLAGS = $(any_ldflags) -version-info $(ILP64_VERSION)

nodist_libblatrs_blas_la_SOURCES = src/blas.s.c src/blas.d.c src/blas.c.c src/blas.z.c \
	src/blas.suffixed.s.c src/blas.suffixed.d.c src/blas.suffixed.c.c src/blas.suffixed.z.c
libblatrs_blas_la_LIBADD = libblatrs-core.la
libblatrs_blas_la_LDFLAGS = $(blas_front)

nodist_libblatrs_blas64_la_SOURCES = src/blas.ilp64.s.c src/blas.ilp64.d.c src/blas.ilp64.c.c \
	src/blas.ilp64.z.c
libblatrs_blas64_la_LIBADD = libblatrs-core.la
libblatrs_blas64_la_LDFLAGS = $(blas_front)

if MPI
fronts += libblatrs-mpi.la
noinst_LTLIBRARIES += src/libgrid.la
include_HEADERS += include/blatrs_mpi.h
if LOADS_MODULES
fronts += libblatrs-core-scalapack.la
endif
fronts += libblatrs-scalapack.la
endif
src_libgrid_la_SOURCES = src/drivers/grid/collectives.c src/drivers/grid/layout.c src/drivers/grid/network.c
nodist_src_libgrid_la_SOURCES = src/grid.s.c src/grid.d.c src/grid.c.c src/grid.z.c
# There must be one BLACS in a process, so a static ScaLAPACK is left to the program.
grid_libraries = src/libgrid.la libblatrs-core.la $(SHARED_SCALAPACK_LIBS) $(MPI_LIBS)

libblatrs_mpi_la_SOURCES = src/fronts/api/threads.c
nodist_libblatrs_mpi_la_SOURCES = src/mpi.s.c src/mpi.d.c src/mpi.c.c src/mpi.z.c
libblatrs_mpi_la_LIBADD = $(grid_libraries) libblatrs-core-openmp.la
libblatrs_mpi_la_LDFLAGS = $(grid_front)

# See src/fronts/scalapack/routines.h.
scalapack_units = src/scalapack.s.c src/scalapack.d.c src/scalapack.c.c src/scalapack.z.c
libblatrs_core_scalapack_la_SOURCES = src/fronts/scalapack/table.c
nodist_libblatrs_core_scalapack_la_SOURCES = $(scalapack_units)
libblatrs_core_scalapack_la_LIBADD = $(grid_libraries)
libblatrs_core_scalapack_la_LDFLAGS = $(private_ldflags) -export-symbols-regex '^blatrs_routine_table$$'
libblatrs_scalapack_la_LDFLAGS = $(grid_front)
if LOADS_MODULES
libblatrs_scalapack_la_SOURCES = src/fronts/scalapack/front.c
libblatrs_scalapack_la_LIBADD = libblatrs-core.la $(DL_LIBS)
EXTRA_libblatrs_scalapack_la_DEPENDENCIES = libblatrs-core-scalapack.la
else
nodist_libblatrs_scalapack_la_SOURCES = $(scalapack_units)
libblatrs_scalapack_la_LIBADD = $(grid_libraries)
endif

# For GNU ld a front's archive is installed as a linker script, which names its own code and then the
# core. So it is enough to link it, as it is for the shared library.
public_fronts = $(filter-out libblatrs-core-%,$(fronts:.la=))
own_archive = $(1:libblatrs%=libblatrs-core%-front.a)
core_archives = libblatrs-core.a $(blis_module:.la=.a) libblatrs-core-openmp.a
install-exec-hook:
if GNU_LINKER
	cd '$(DESTDIR)$(libdir)' && test ! -f libblatrs-core-scalapack.a || \
	  mv libblatrs-core-scalapack.a libblatrs-scalapack.a
	cd '$(DESTDIR)$(libdir)' && test ! -f libblatrs-core.a || { : $(foreach front,$(public_fronts),&& \
	  mv $(front).a $(call own_archive,$(front)) && \
	  echo 'GROUP ( $(call own_archive,$(front)) $(core_archives) )' >$(front).a); }
endif

uninstall-local:
	rm -f $(foreach front,$(public_fronts),'$(DESTDIR)$(libdir)/$(call own_archive,$(front))')

# Every source and header is distributed.
EXTRA_DIST += $(patsubst $(srcdir)/%,%,$(wildcard $(srcdir)/src/*/*.[ch] $(srcdir)/src/*/*/*.[ch]))
