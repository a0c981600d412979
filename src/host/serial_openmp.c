/* What an embedded BLIS finds in place of an OpenMP runtime. It is only ever asked for one thread,
 * and these say the same to whatever else it asks. They are not exported. */

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are declarations */
#define STAND_IN(declaration, body) \
    declaration;                    \
    declaration                     \
    {                               \
        body;                       \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

/* The runtime's other arguments are left unread. */
STAND_IN(void GOMP_parallel(void (*region)(void *), void *data), region(data))
STAND_IN(void GOMP_barrier(void), return )
STAND_IN(int omp_get_thread_num(void), return 0)
STAND_IN(int omp_get_num_threads(void), return 1)
STAND_IN(int omp_get_max_threads(void), return 1)
STAND_IN(int omp_get_num_procs(void), return 1)
STAND_IN(int omp_in_parallel(void), return 0)
STAND_IN(int omp_get_active_level(void), return 0)
STAND_IN(int omp_get_max_active_levels(void), return 1)
STAND_IN(void omp_set_num_threads(void), return )
