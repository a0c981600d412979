/* A module whose threads must each learn their own number, from the runtime that started them. */
#include <omp.h>

int numbers_seen(void);

int numbers_seen(void)
{
    int seen = 0;
#pragma omp parallel num_threads(3) reduction(| : seen)
    seen |= 1 << omp_get_thread_num();
    return seen;
}
