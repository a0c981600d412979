/* The calls that are timed on many cores, each in a process of its own. */
#ifndef BENCH_ONE_CALL_H
#define BENCH_ONE_CALL_H

enum routine {
    PARALLEL_LOOP,
    TRSM,
    DECAYING_TRSM,
    TRSV,
    LATRS3,
    GETRS,
    SYTRS2,
    PBTRS,
    GECON,
    TRCON,
    TREVC3,
    TRSYL3
};

struct call {
    const char *name;
    enum routine routine;
    int order, columns;
};

struct measurement {
    double seconds;
    double weighted_sum, size; /* of the answer, for checking it */
};

/* `libraries` are paths with colons between them. Ends the process if the call fails. */
struct measurement measure_call(struct call call, char *libraries);

#endif
