ACLOCAL_AMFLAGS = -I m4

include_HEADERS = include/blatrs.h include/blatrs_lapack.h
nodist_include_HEADERS = blatrs.f90 blatrs_default.f90

EXTRA_DIST = quickstart include/blatrs.f90.in src/library.pc.in tools/each-precision.awk \
	tools/default-integers.awk tools/install-packages tools/run-mpi src/blatrsConfig.cmake.in \
	src/blatrsConfigVersion.cmake.in
EXTRA_PROGRAMS =
CLEANFILES = $(EXTRA_PROGRAMS) $(nodist_include_HEADERS) $(pkgconfig_DATA) $(cmake_DATA)

blatrs.f90: include/blatrs.f90.in tools/each-precision.awk
	$(AM_V_GEN)$(AWK) -f $(srcdir)/tools/each-precision.awk $(srcdir)/include/blatrs.f90.in >$@
blatrs_default.f90: blatrs.f90 tools/default-integers.awk
	$(AM_V_GEN)$(AWK) -f $(srcdir)/tools/default-integers.awk blatrs.f90 >$@

# A pkg-config file for each library. A program may reach a drop-in only through the library that
# it stands in for, and the linker must still keep the routines that are named here. That is one
# argument, or CMake would take it apart.
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = $(public_fronts:lib%=%.pc)
comma = ,
in_each_precision = $(foreach p,s d c z,$(foreach name,$2,$(comma)-u$1$(p)$(name)_))
if GNU_LINKER
keep = -Wl,--push-state,--no-as-needed$(subst _ ,_,$(call in_each_precision,$(prefix.$1),$(named.$1))),$2,--pop-state
endif
kept = $(call keep,$(subst -,_,$*),-L$${pc_sysrootdir}$${libdir}$(comma)-l$*) -l$*
named.blatrs_lapack = latrs gecon trevc3
named.blatrs_lapack64 = $(named.blatrs_lapack)
named.blatrs_blas = trsm
named.blatrs_blas64 = trsm
named.blatrs_scalapack = latrs gecon
prefix.blatrs_scalapack = p

about.blatrs = Triangular solves with many right-hand sides that never overflow
libs.blatrs = -lblatrs
about.blatrs_lapack = blatrs as a drop-in for routines of LAPACK
libs.blatrs_lapack = $(kept)
about.blatrs_lapack64 = blatrs as a drop-in for a LAPACK with 64-bit integers
cflags.blatrs_lapack64 = -DBLATRS_LAPACK_ILP64
libs.blatrs_lapack64 = $(libs.blatrs_lapack)
about.blatrs_blas = blatrs as a drop-in for the triangular solves of the BLAS
libs.blatrs_blas = $(kept)
about.blatrs_blas64 = blatrs as a drop-in for a BLAS with 64-bit integers
libs.blatrs_blas64 = $(libs.blatrs_blas)
about.blatrs_mpi = blatrs for matrices on a process grid
cflags.blatrs_mpi = $(MPI_CPPFLAGS)
libs.blatrs_mpi = -lblatrs-mpi -lblatrs $(SCALAPACK_LIBS) $(MPI_LIBS)
about.blatrs_scalapack = blatrs as a drop-in for routines of ScaLAPACK
libs.blatrs_scalapack = $(kept) $(SCALAPACK_LIBS) $(MPI_LIBS)

%.pc: src/library.pc.in Makefile
	$(AM_V_GEN)sed -e 's|[@]prefix@|@prefix@|' -e 's|[@]exec_prefix@|@exec_prefix@|' \
	  -e 's|[@]libdir@|@libdir@|' -e 's|[@]includedir@|@includedir@|' -e 's|[@]NAME@|$*|' \
	  -e 's|[@]DESCRIPTION@|$(about.$(subst -,_,$*))|' -e 's|[@]VERSION@|$(VERSION)|' \
	  -e 's|[@]CFLAGS@|$(cflags.$(subst -,_,$*))|' -e 's|[@]LIBS@|$(libs.$(subst -,_,$*)) $(PUBLIC_LIBS)|' \
	  -e 's|[@]PRIVATE_LIBS@|$(PRIVATE_LIBS)|' $(srcdir)/src/library.pc.in >$@

# The package for CMake says the same.
cmakedir = $(libdir)/cmake/blatrs
cmake_DATA = blatrsConfig.cmake blatrsConfigVersion.cmake
cmake_target = _blatrs_add($1 "$(cflags.$2)" "$(if $(named.$2),$(call keep,$2,<FILE>))" \
	"$(if $(filter %_mpi %_scalapack,$2),$(SCALAPACK_LIBS) $(MPI_LIBS))")
cmake_static_libs = $(patsubst -lblis%,$(BLIS_BY_NAME),$(PUBLIC_LIBS) $(PRIVATE_LIBS))
cmake_targets = $(foreach name,$(public_fronts:lib%=%),$(call cmake_target,$(name),$(subst -,_,$(name)))%)
%.cmake: src/%.cmake.in Makefile
	$(AM_V_GEN)sed -e 's|[@]libdir@|$(libdir)|' -e 's|[@]includedir@|$(includedir)|' \
	  -e 's|[@]VERSION@|$(VERSION)|' -e 's|[@]STATIC_LIBS@|$(cmake_static_libs)|' \
	  -e 's|[@]TARGETS@|$(cmake_targets)|' $< | $(AWK) '{ gsub(/\)% */, ")\n") } 1' >$@

include src/Makefile.inc
include src/fronts/python/Makefile.inc
include tests/Makefile.inc
include tests/fuzz/Makefile.inc
include tests/bench/Makefile.inc
include doc/Makefile.inc
