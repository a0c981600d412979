# The libraries. Each algorithm is one source, compiled into a helper library for each precision;
# the kernels likewise for each instruction set and precision.

lib_LTLIBRARIES = libblatrs.la libblatrs-lapack.la

AM_CPPFLAGS = -I$(srcdir)/src -I$(srcdir)/include $(BLIS_CPPFLAGS)
# The compiler must not fuse operations where it sees fit: the bits would depend on inlining.
# Traps are off while the library runs, and telling the compiler so lets it vectorise choices.
AM_CFLAGS = -Wall -Wextra $(OPENMP_CFLAGS) -fvisibility=hidden -ffp-contract=off \
	-fno-math-errno -fno-trapping-math
# Position-independent objects serve both kinds of library, so each file is compiled once.
if SHARED
AM_LIBTOOLFLAGS = --tag=disable-static
endif
libblatrs_la_LIBTOOLFLAGS =
libblatrs_lapack_la_LIBTOOLFLAGS =
library_ldflags = -version-info $(LIBRARY_VERSION) -no-undefined $(OPENMP_CFLAGS) $(BLIS_LINK)

noinst_HEADERS = src/api/arguments.h src/blis/context.h src/blis/gemm.h src/common.h \
	src/condest/estimator.h src/exponent.h src/host/float_state.h src/host/host.h \
	src/kernels/gemm.h src/kernels/kernels.h src/kernels/measure.h src/kernels/move.h \
	src/kernels/one_column.h src/kernels/register_block.h src/kernels/select.h \
	src/kernels/simd.h src/kernels/simd_avx2.h src/kernels/simd_avx512.h \
	src/kernels/simd_portable.h src/kernels/simd_x86.h src/kernels/strip_substitute.h \
	src/kernels/strip_update.h src/kernels/wide.h src/lapack/support.h src/matrix.h \
	src/pivot.h src/precision.h src/solve/panel.h src/solve/plan.h src/solve/solve.h \
	src/solve/trust.h src/solve/wide.h src/wide_number.h

typed_sources = src/api/solve.c src/solve/by_columns.c src/solve/driver.c src/solve/plan.c \
	src/solve/step.c src/solve/sweep.c src/solve/tile.c src/solve/transfer.c \
	src/solve/wide.c src/solve/workspace.c src/condest/apply.c src/condest/estimator.c \
	src/condest/rcond.c src/condest/triangle_norm.c
real_sources = src/blis/context.c src/blis/gemm.c

solver_libraries = src/libhost.la \
	src/libsolve_s.la src/libsolve_d.la src/libsolve_c.la src/libsolve_z.la \
	src/libportable_s.la src/libportable_d.la src/libportable_c.la src/libportable_z.la
if X86_KERNELS
solver_libraries += src/libavx2_s.la src/libavx2_d.la src/libavx2_c.la src/libavx2_z.la \
	src/libavx512_s.la src/libavx512_d.la src/libavx512_c.la src/libavx512_z.la
endif
latrs_libraries = src/liblatrs_s.la src/liblatrs_d.la src/liblatrs_c.la src/liblatrs_z.la
noinst_LTLIBRARIES = $(solver_libraries) $(latrs_libraries)

# The lists of exports also hide the BLAS that an embedded BLIS brings with it.
libblatrs_la_SOURCES = src/api/about.c
libblatrs_la_LIBADD = $(solver_libraries)
libblatrs_la_LDFLAGS = $(library_ldflags) -export-symbols-regex '^blatrs_'

# The drop-in has the solver inside it, so that preloading takes one file.
libblatrs_lapack_la_SOURCES = src/lapack/reserve.c src/lapack/xerbla.c
libblatrs_lapack_la_LIBADD = $(latrs_libraries) $(solver_libraries)
libblatrs_lapack_la_LDFLAGS = $(library_ldflags) -export-symbols-regex '^[sdcz]latrs'

src_libhost_la_SOURCES = src/host/memory.c src/host/threads.c src/kernels/select.c

src_libsolve_s_la_SOURCES = $(typed_sources) $(real_sources)
src_libsolve_s_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_S
src_libsolve_d_la_SOURCES = $(typed_sources) $(real_sources)
src_libsolve_d_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_D
src_libsolve_c_la_SOURCES = $(typed_sources)
src_libsolve_c_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_C
src_libsolve_z_la_SOURCES = $(typed_sources)
src_libsolve_z_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_Z

src_liblatrs_s_la_SOURCES = src/lapack/latrs.c
src_liblatrs_s_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_S
src_liblatrs_d_la_SOURCES = src/lapack/latrs.c
src_liblatrs_d_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_D
src_liblatrs_c_la_SOURCES = src/lapack/latrs.c
src_liblatrs_c_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_C
src_liblatrs_z_la_SOURCES = src/lapack/latrs.c
src_liblatrs_z_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_Z

src_libportable_s_la_SOURCES = src/kernels/table.c
src_libportable_s_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_S
src_libportable_d_la_SOURCES = src/kernels/table.c
src_libportable_d_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_D
src_libportable_c_la_SOURCES = src/kernels/table.c
src_libportable_c_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_C
src_libportable_z_la_SOURCES = src/kernels/table.c
src_libportable_z_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_Z

src_libavx2_s_la_SOURCES = src/kernels/table.c
src_libavx2_s_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_S -DKERNELS_AVX2 $(AVX2_CFLAGS)
src_libavx2_d_la_SOURCES = src/kernels/table.c
src_libavx2_d_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_D -DKERNELS_AVX2 $(AVX2_CFLAGS)
src_libavx2_c_la_SOURCES = src/kernels/table.c
src_libavx2_c_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_C -DKERNELS_AVX2 $(AVX2_CFLAGS)
src_libavx2_z_la_SOURCES = src/kernels/table.c
src_libavx2_z_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_Z -DKERNELS_AVX2 $(AVX2_CFLAGS)

src_libavx512_s_la_SOURCES = src/kernels/table.c
src_libavx512_s_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_S -DKERNELS_AVX512 $(AVX512_CFLAGS)
src_libavx512_d_la_SOURCES = src/kernels/table.c
src_libavx512_d_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_D -DKERNELS_AVX512 $(AVX512_CFLAGS)
src_libavx512_c_la_SOURCES = src/kernels/table.c
src_libavx512_c_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_C -DKERNELS_AVX512 $(AVX512_CFLAGS)
src_libavx512_z_la_SOURCES = src/kernels/table.c
src_libavx512_z_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_Z -DKERNELS_AVX512 $(AVX512_CFLAGS)
