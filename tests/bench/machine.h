/* The two ceilings on speed, as measured on this machine. */
#ifndef BENCH_MACHINE_H
#define BENCH_MACHINE_H

struct ceilings {
    double flops;            /* in double precision, with the kernel set's widest vectors */
    double bytes_per_second; /* reading 64 MB, the size of a triangle of order 4000 */
};

struct ceilings measure_ceilings(int threads);

#endif
