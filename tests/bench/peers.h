/* The libraries that blatrs is measured against. They are loaded privately, so that none takes
 * another's BLAS and LAPACK does not take the drop-in. None starts a thread until use_threads,
 * which is called only in the process of a turn. */
#ifndef BENCH_PEERS_H
#define BENCH_PEERS_H

#include "../support/system.h"

/* BLIS is loaded once for each kernel family that might be its best here. */
enum library {
    LAPACK,
    DROP_IN,
    OPENBLAS,
    BLIS_AVX512,
    BLIS_AVX2,
    OTHER_BLAS,
    LAST_BLAS,
    AMD_BLIS,
    OTHER_BUILD, /* of blatrs, or of anything that has its solve */
    LIBRARIES
};
enum { BLASES = AMD_BLIS - OPENBLAS }; /* the field */

/* Loads them all, and prints which kernels each runs. BLATRS_BENCH_BLAS lists the paths of more; an
 * OpenBLAS among them takes the place of the system's, and of its LAPACK. AMD's BLIS and another
 * build of blatrs are reported apart from the field. */
void load_peers(void);
bool is_loaded(enum library library);
const char *name_of(enum library library);
/* For blatrs, and for that peer. */
void use_threads(enum library library, int threads);

typedef void (*routine)(void);
routine find_routine(enum library library, const struct precision *p, const char *name);
routine find_native_solve(enum library library, const struct precision *p);
typedef int solve_routine(blatrs_layout, blatrs_side, blatrs_uplo, blatrs_trans, blatrs_diag,
                          int64_t, int64_t, const void *, int64_t, void *, int64_t, void *,
                          int64_t *, const blatrs_options *);

/* The Fortran interfaces, for any precision. Each size_t is the hidden length of a flag. */
typedef const char *flag;
typedef const int *integer;
typedef void trsv_routine(flag, flag, flag, integer, const void *, integer, void *, integer, size_t,
                          size_t, size_t);
typedef void trsm_routine(flag, flag, flag, flag, integer, integer, const void *, const void *,
                          integer, void *, integer, size_t, size_t, size_t, size_t);
typedef void latrs_routine(flag, flag, flag, flag, integer, const void *, integer, void *, void *,
                           void *, int *, size_t, size_t, size_t, size_t);
typedef void latrs3_routine(flag, flag, flag, flag, integer, integer, const void *, integer, void *,
                            integer, void *, void *, void *, integer, int *, size_t, size_t, size_t,
                            size_t);
typedef void getrf_routine(integer, integer, void *, integer, int *, int *);
typedef void potrf_routine(flag, integer, void *, integer, int *, size_t);
/* ?gecon and ?pocon, whose first flag is the norm or the triangle. */
typedef void con_routine(flag, integer, const void *, integer, const void *, void *, void *, void *,
                         int *, size_t);
typedef void trcon_routine(flag, flag, flag, integer, const void *, integer, void *, void *, void *,
                           int *, size_t, size_t, size_t);

typedef void getrs_routine(flag, integer, integer, const void *, integer, const int *, void *,
                           integer, int *, size_t);
typedef void potrs_routine(flag, integer, integer, const void *, integer, void *, integer, int *,
                           size_t);
typedef void tbtrs_routine(flag, flag, flag, integer, integer, integer, const void *, integer,
                           void *, integer, int *, size_t, size_t, size_t);
typedef void gbtrf_routine(integer, integer, integer, integer, void *, integer, int *, int *);
typedef void gbcon_routine(flag, integer, integer, integer, const void *, integer, const int *,
                           const void *, void *, void *, void *, int *, size_t);

__attribute__((noreturn, format(printf, 1, 2))) void stop(const char *format, ...);

#endif
