/* The only parallel region, and what makes it safe to fork after one. */
#include "host/openmp.h"

#include "host/process.h"

#include <omp.h>
#include <pthread.h>
#include <stdatomic.h>

/* A child of fork inherits libgomp's record of the forking thread's workers, but not the workers,
 * and would wait for them for ever. */
static atomic_bool workers_are_lost;
static atomic_bool may_be_child; /* of a fork before the module loaded, if the system cannot say */
static _Atomic pid_t watched_process; /* a fork that was under way as the module loaded is missed */
static atomic_bool host_has_no_runtime;    /* or had none, when we loaded ours */
static atomic_bool host_has_other_threads; /* and then had threads of another kind */

static THREAD_LOCAL struct {
    int kept_threads;
    bool has_led, started_workers; /* the second unless the host's were there before */
    bool has_asked, forks_safely;
} self;

/* A runtime may pin a thread that it meets for the first time, and so all that the host starts from
 * it. That is undone for a host that did not ask for OpenMP. */
static int most_threads(int wanted)
{
    const bool is_new = !self.has_asked;
    if (is_new && getpid() != watched_process)
        workers_are_lost = true;
    if (workers_are_lost)
        return 1;
    struct affinity hosts = {false};
    if (is_new && host_has_no_runtime)
        save_affinity(&hosts, 0);
    self.has_asked = true;
    const int usual = omp_get_max_threads();
    const bool may_nest = omp_get_active_level() < omp_get_max_active_levels();
    take_affinity(&hosts);
    return may_nest ? (int)smaller(wanted > 0 ? wanted : usual, omp_get_thread_limit()) : 1;
}

static int processors(void)
{
    static atomic_int count;
    if (count == 0)
        count = omp_get_num_procs();
    return count;
}

static bool binds_threads(void)
{
    return omp_get_proc_bind() != omp_proc_bind_false;
}

static bool may_lead(void)
{
    return !host_has_no_runtime && !may_be_child && omp_get_level() == 0;
}

static int kept_threads(void)
{
    return (int)larger(1, self.kept_threads);
}

static void run_region(int threads, team_member *member, void *team)
{
#pragma omp parallel num_threads(threads) firstprivate(member, team)
    member(team, omp_get_thread_num(), omp_get_num_threads());
}

/* The runtime takes the workers that it has first, so the first one shows whose they are. */
static void find_out_whose_workers(int threads)
{
    const struct quiet_section section = begin_quietly();
    long *before = list_tasks(), first_worker = 0;
    end_quietly(section);
#pragma omp parallel num_threads(threads)
    if (omp_get_thread_num() == 1)
        first_worker = own_task();
    self.has_led = first_worker != 0;
    self.started_workers = self.has_led && before;
    for (const long *thread = before; thread && *thread; thread++)
        self.started_workers &= *thread != first_worker;
    free(before);
}

static void run_team(int threads, team_member *member, void *team)
{
    self.kept_threads = threads;
    if (!self.has_led)
        find_out_whose_workers(threads);
    run_region(threads, member, team);
}

/* Workers that we started are ended, so that the child can start its own, for us and for the host.
 * Those that the host started are left alone, as they hold its threadprivate data. */
static void before_fork(void)
{
    self.forks_safely = !has_had_threads() || host_has_no_runtime;
#if HAVE_OMP_PAUSE_RESOURCE_ALL
    const struct quiet_section section = begin_quietly();
    if (self.started_workers && !workers_are_lost && omp_pause_resource_all(omp_pause_soft) == 0) {
        self.kept_threads = 0;
        self.has_led = false;
        self.forks_safely = true;
    }
    end_quietly(section);
#endif
    self.forks_safely = self.forks_safely || process_status().threads == 1;
}

static void after_fork_in_child(void)
{
    if (!self.forks_safely)
        workers_are_lost = true;
    watched_process = getpid();
    self.has_asked = false;
}

static atomic_bool watches_forks;

static void settle(bool had_runtime, bool had_threads)
{
    host_has_no_runtime = !had_runtime;
    host_has_other_threads = !had_runtime && had_threads;
    if (!had_runtime) /* LLVM's runtime counts the CPUs of the first thread that asks */
        (void)omp_get_max_threads();
    const bool may_have_had_workers = had_runtime && had_threads;
    const struct process_status status =
        may_have_had_workers ? process_status() : (struct process_status){1, false};
    workers_are_lost = !watches_forks || status.has_forked;
    may_be_child = status.threads == 0;
}

static bool has_rivals(void)
{
    return host_has_other_threads;
}

/* As the module loads, because the host may use OpenMP and fork before it first calls us. */
__attribute__((constructor)) static void watch_forks(void)
{
    /* LLVM's runtime guards itself against fork only once it has started. */
    (void)omp_get_active_level();
    watched_process = getpid();
    watches_forks = pthread_atfork(before_fork, NULL, after_fork_in_child) == 0;
    settle(true, has_had_threads());
}

const struct openmp blatrs_openmp = {
    most_threads, omp_get_max_threads, processors, may_lead,   kept_threads,
    run_team,     run_region,          settle,     has_rivals, binds_threads};

const struct openmp *blatrs_find_openmp(double work)
{
    (void)work;
    return &blatrs_openmp;
}
