/* A preload under which a program runs as if it had EMULATED_CORES, one for each of its threads.
 *
 * Only one thread runs at any moment: the one whose own clock is furthest behind. A timer ends its
 * turn, and the clock that the program reads is that of the thread that asks. A thread that waits
 * spends its turns waiting. So serial work, imbalance and waiting cost what they should. But caches
 * are shared, memory is never busy, and a hand-over takes about half a turn. For Linux with glibc.
 */
#include "config.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

/* Times are in nanoseconds. A turn of twice the length was interrupted by the system. */
enum { TURN = 40000, LONGEST_TURN = 2 * TURN, SECOND = 1000000000, MOST_CORES = 1024 };

struct core {
    sem_t may_run;
    timer_t timer;
    _Atomic int64_t elapsed;    /* in its finished turns */
    _Atomic int64_t turn_began; /* by the real clock */
    atomic_bool is_in_use;
    void *(*run)(void *), *argument;
};

static struct core cores[MOST_CORES];
static atomic_int cores_taken;
static __attribute__((tls_model("initial-exec"))) _Thread_local struct core *own;
static int64_t cost_of_a_turn; /* to start and end it */

static struct {
    __typeof__(clock_gettime) *read_clock;
    __typeof__(pthread_create) *create_thread;
    __typeof__(sysconf) *ask_system;
} real;

static void find_real_functions(void)
{
    *(void **)&real.read_clock = dlsym(RTLD_NEXT, "clock_gettime");
    *(void **)&real.create_thread = dlsym(RTLD_NEXT, "pthread_create");
    *(void **)&real.ask_system = dlsym(RTLD_NEXT, "sysconf");
}

static int64_t real_time(void)
{
    struct timespec t;
    (void)real.read_clock(CLOCK_MONOTONIC, &t);
    return t.tv_sec * (int64_t)SECOND + t.tv_nsec;
}

static int64_t own_time(void)
{
    for (;;) {
        const int64_t began = own->turn_began, elapsed = own->elapsed;
        const int64_t run = real_time() - began - cost_of_a_turn;
        if (began == own->turn_began)
            return elapsed + (run < 0 ? 0 : run > LONGEST_TURN ? LONGEST_TURN : run);
    }
}

static void wake_the_slowest(void)
{
    struct core *slowest = NULL;
    for (int i = 0; i < cores_taken; i++)
        if (cores[i].is_in_use && (!slowest || cores[i].elapsed < slowest->elapsed))
            slowest = &cores[i];
    if (slowest)
        (void)sem_post(&slowest->may_run);
}

static void await_turn(void)
{
    while (sem_wait(&own->may_run) != 0)
        continue;
    (void)timer_settime(own->timer, 0, &(struct itimerspec){{0, 0}, {0, TURN}}, NULL);
    own->turn_began = real_time();
}

static void on_timer(int unused)
{
    const int error = errno;
    (void)unused;
    own->elapsed = own_time();
    wake_the_slowest();
    await_turn();
    errno = error;
}

static void let_timer_interrupt(bool may)
{
    sigset_t timer;
    (void)sigemptyset(&timer);
    (void)sigaddset(&timer, SIGRTMAX - 1);
    (void)pthread_sigmask(may ? SIG_UNBLOCK : SIG_BLOCK, &timer, NULL);
}

static void occupy(struct core *core)
{
    struct sigevent to_this_thread = {.sigev_signo = SIGRTMAX - 1, .sigev_notify = SIGEV_THREAD_ID};
    to_this_thread._sigev_un._tid = gettid();
    own = core;
    let_timer_interrupt(false);
    if (timer_create(CLOCK_MONOTONIC, &to_this_thread, &own->timer) != 0)
        abort();
    await_turn();
    let_timer_interrupt(true);
}

static void *run_on_core(void *core)
{
    occupy(core);
    void *result = own->run(own->argument);
    let_timer_interrupt(false);
    (void)timer_delete(own->timer);
    own->is_in_use = false;
    own = NULL;
    wake_the_slowest();
    return result;
}

static int ascending(const void *one, const void *other)
{
    return (*(const int64_t *)one > *(const int64_t *)other) -
           (*(const int64_t *)one < *(const int64_t *)other);
}

/* What a turn is charged, less the span over which it could watch the real clock. */
static int64_t median_cost_of_a_turn(void)
{
    enum { TRIALS = 301 };
    int64_t costs[TRIALS];
    for (int trial = 0; trial < TRIALS; trial++) {
        const int64_t began = own->turn_began, elapsed = own->elapsed, first = real_time();
        int64_t last = first;
        for (int64_t seen = first; began == own->turn_began; seen = real_time())
            last = seen;
        costs[trial] = own->elapsed - elapsed - (last - first);
    }
    qsort(costs, TRIALS, sizeof *costs, ascending);
    return costs[TRIALS / 2];
}

static struct core *take_core(int64_t elapsed)
{
    const int index = cores_taken++;
    if (index >= MOST_CORES || sem_init(&cores[index].may_run, 0, 0) != 0)
        abort();
    cores[index].elapsed = elapsed;
    return &cores[index];
}

__attribute__((constructor)) static void begin_emulation(void)
{
    cpu_set_t this_cpu;
    find_real_functions();
    CPU_ZERO(&this_cpu);
    CPU_SET(sched_getcpu(), &this_cpu);
    if (sched_setaffinity(0, sizeof this_cpu, &this_cpu) != 0 ||
        sigaction(SIGRTMAX - 1, &(struct sigaction){.sa_handler = on_timer, .sa_flags = SA_RESTART},
                  NULL) != 0)
        abort();
    struct core *first = take_core(real_time());
    first->is_in_use = true;
    wake_the_slowest();
    occupy(first);
    cost_of_a_turn = median_cost_of_a_turn();
}

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                   void *argument)
{
    if (!own)
        return EAGAIN;
    struct core *core = take_core(own_time());
    core->run = run;
    core->argument = argument;
    const int error = real.create_thread(thread, attributes, run_on_core, core);
    core->is_in_use = error == 0;
    return error;
}

/* No thread is ever kept from its core, so its CPU time is its time. */
int clock_gettime(clockid_t clock, struct timespec *t)
{
    if (!real.read_clock)
        find_real_functions();
    if (!own || clock == CLOCK_REALTIME)
        return real.read_clock(clock, t);
    const int64_t time = own_time();
    *t = (struct timespec){time / SECOND, time % SECOND};
    return 0;
}

static int emulated_cores(void)
{
    const char *count = getenv("EMULATED_CORES");
    return count ? (int)strtol(count, NULL, 10) : 1;
}

long sysconf(int name)
{
    if (!real.ask_system)
        find_real_functions();
    return name == _SC_NPROCESSORS_CONF || name == _SC_NPROCESSORS_ONLN ? emulated_cores()
                                                                        : real.ask_system(name);
}

int sched_getaffinity(pid_t process, size_t bytes, cpu_set_t *cpus)
{
    (void)process;
    CPU_ZERO_S(bytes, cpus);
    for (int cpu = emulated_cores() - 1; cpu >= 0; cpu--)
        CPU_SET_S(cpu, bytes, cpus);
    return 0;
}

int pthread_getaffinity_np(pthread_t thread, size_t bytes, cpu_set_t *cpus)
{
    (void)thread;
    return sched_getaffinity(0, bytes, cpus);
}
