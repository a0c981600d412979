/* The only parallel region, and what makes it safe to fork after one. */
#include "host/openmp.h"

#include "host/process.h"

#include <dirent.h>
#include <omp.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <sys/syscall.h>

/* A child of fork inherits libgomp's record of the forking thread's workers, but not the workers,
 * and would wait for them for ever. */
static atomic_bool workers_are_lost;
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
struct affinity {
    bool is_saved;
    cpu_set_t cpus;
};

static void save_affinity(struct affinity *a)
{
    a->is_saved = host_has_no_runtime && sched_getaffinity(0, sizeof a->cpus, &a->cpus) == 0;
}

static void restore_affinity(const struct affinity *a)
{
    cpu_set_t now;
    if (a->is_saved && sched_getaffinity(0, sizeof now, &now) == 0 && !CPU_EQUAL(&now, &a->cpus))
        (void)sched_setaffinity(0, sizeof a->cpus, &a->cpus);
}

static int most_threads(int wanted)
{
    const bool is_new = !self.has_asked;
    if (is_new && getpid() != watched_process)
        workers_are_lost = true;
    if (workers_are_lost)
        return 1;
    struct affinity hosts = {false};
    if (is_new)
        save_affinity(&hosts);
    self.has_asked = true;
    const int usual = omp_get_max_threads();
    const bool may_nest = omp_get_active_level() < omp_get_max_active_levels();
    restore_affinity(&hosts);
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
    return !host_has_no_runtime && omp_get_level() == 0;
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

/* Returns the process's threads, with a zero after them, or null. */
static long *list_threads(void)
{
    const struct quiet_section section = begin_quietly();
    const size_t most = 2 * (size_t)process_status().threads + 64;
    DIR *tasks = opendir("/proc/self/task");
    long *list = tasks ? calloc(most + 1, sizeof *list) : NULL;
    const struct dirent *task;
    for (size_t count = 0; list && count < most && (task = readdir(tasks));)
        count += (list[count] = strtol(task->d_name, NULL, 10)) != 0;
    if (tasks)
        (void)closedir(tasks);
    end_quietly(section);
    return list;
}

/* The runtime takes the workers that it has first, so the first one shows whose they are. */
static void find_out_whose_workers(int threads)
{
    long *before = list_threads(), first_worker = 0;
#pragma omp parallel num_threads(threads)
    if (omp_get_thread_num() == 1)
        first_worker = syscall(SYS_gettid);
    self.has_led = self.started_workers = first_worker != 0;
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
    workers_are_lost =
        !watches_forks || (had_runtime && had_threads && process_status().has_forked);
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
