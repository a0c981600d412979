/* What a host loads to use OpenMP. */
#include <omp.h>

int numbers_seen(void), default_threads(void), ask_for_three(void), count_visits(void);

/* Its threads must each learn their own number, from the runtime that started them. */
int numbers_seen(void)
{
    int seen = 0;
#pragma omp parallel num_threads(3) reduction(| : seen)
    seen |= 1 << omp_get_thread_num();
    return seen;
}

int default_threads(void)
{
    return omp_get_max_threads();
}

int ask_for_three(void)
{
    omp_set_num_threads(3);
    return omp_get_max_threads();
}

/* A worker's threadprivate data lasts from one region to the next. */
int count_visits(void)
{
    static int visits;
#pragma omp threadprivate(visits)
    int total = 0;
#pragma omp parallel num_threads(2) reduction(+ : total)
    total += ++visits;
    return total;
}
