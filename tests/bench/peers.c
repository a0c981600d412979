#include "config.h"

#include "peers.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <omp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <unistd.h>

static void *libraries[LIBRARIES];
static const char *names[LIBRARIES] = {"LAPACK", "blatrs", "OpenBLAS", "BLIS", "BLIS"};

void stop(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)fflush(stdout);
    (void)fputs("bench: ", stderr);
    (void)vfprintf(stderr, format, arguments);
    (void)fputs("\n", stderr);
    va_end(arguments);
    exit(EXIT_FAILURE);
}

static void *load(const char *file, int flags, const char *package)
{
    void *library = dlopen(file, RTLD_NOW | RTLD_LOCAL | flags);
    if (!library)
        stop("%s. Install %s.", dlerror(), package);
    return library;
}

/* A second instance, with state and bindings of its own. The descriptor stays open, because the
 * loader tells libraries apart by name. */
static void *load_again(void *library, int flags)
{
    struct link_map *map;
    char name[64];
    if (dlinfo(library, RTLD_DI_LINKMAP, &map) != 0)
        stop("%s", dlerror());
    const int original = open(map->l_name, O_RDONLY), copy = memfd_create("peer", 0);
    if (original < 0 || copy < 0 || sendfile(copy, original, NULL, INT32_MAX) <= 0)
        stop("cannot copy %s", map->l_name);
    close(original);
    (void)snprintf(name, sizeof name, "/proc/self/fd/%d", copy);
    return load(name, flags, map->l_name);
}

static routine symbol(enum library library, const char *name)
{
    const union {
        void *object;
        routine function;
    } found = {dlsym(libraries[library], name)};
    if (!found.object)
        stop("a peer has no %s; the benchmark needs LAPACK 3.11 or later", name);
    return found.function;
}

/* BLIS reads its kernel family from the environment, once. These are 0.9's numbers. */
static void start_blis(enum library library, void *handle, const char *family)
{
    libraries[library] = handle;
    if (family)
        setenv("BLIS_ARCH_TYPE", family, 1);
    symbol(library, "bli_init")();
    const int id = ((int (*)(void))symbol(library, "bli_arch_query_id"))();
    unsetenv("BLIS_ARCH_TYPE");
    printf("BLIS %s: %s kernels\n",
           ((const char *(*)(void))symbol(library, "bli_info_get_version_str"))(),
           ((const char *(*)(int))symbol(library, "bli_arch_string"))(id));
}

static void load_listed(char *paths)
{
    enum library next = OTHER_BLAS;
    for (const char *path = strtok(paths, " "); path; path = strtok(NULL, " ")) {
        void *library = load(path, RTLD_DEEPBIND, "it, or correct the path");
        if (dlsym(library, "openblas_get_config")) {
            libraries[OPENBLAS] = libraries[LAPACK] = library;
            continue;
        }
        if (dlsym(library, "blatrs_dsolve")) {
            libraries[OTHER_BUILD] = library;
            printf("The other build: %s\n", path);
            continue;
        }
        if (dlsym(library, "bli_aocl_enable_instruction_query")) {
            start_blis(AMD_BLIS, library, NULL);
            continue;
        }
        if (next == AMD_BLIS)
            stop("there is no room for %s among the peers", path);
        libraries[next] = library;
        names[next] = dlsym(library, "MKL_Get_Version_String") ? "MKL" : path;
        char version[200] = "";
        if (names[next] != path)
            ((void (*)(char *, int))symbol(next, "MKL_Get_Version_String"))(version,
                                                                            sizeof version - 1);
        printf("%s\n", *version ? version : path);
        next++;
    }
}

void load_peers(void)
{
    /* The AVX2 set is compared with the peers' AVX2 kernels. */
    const bool held_to_avx2 = strcmp(blatrs_kernel_name(), "avx2") == 0;
    unsetenv("OPENBLAS_CORETYPE");
    unsetenv("OPENBLAS_L2_SIZE");
#ifdef __x86_64__
    if (held_to_avx2 && __builtin_cpu_supports("avx512f")) {
        setenv("OPENBLAS_CORETYPE", "Haswell", 1);
        setenv("OPENBLAS_L2_SIZE", "512", 1); /* blocks for a larger cache crash those kernels */
        setenv("MKL_ENABLE_INSTRUCTIONS", "AVX2", 1);
    }
#endif
    setenv("OPENBLAS_NUM_THREADS", "1", 1);
    setenv("MKL_THREADING_LAYER", "GNU", 1); /* this process has GCC's runtime already */
    printf("blatrs %s: %s kernels\n", blatrs_version(), blatrs_kernel_name());

    libraries[DROP_IN] = dlopen(NULL, RTLD_NOW);
    const char *paths = getenv("BLATRS_BENCH_BLAS");
    if (paths)
        load_listed(strdup(paths)); /* it stays, as names point into it */
    if (!libraries[OPENBLAS]) {
        libraries[OPENBLAS] = load("libopenblas.so.0", RTLD_DEEPBIND, "libopenblas-dev");
        libraries[LAPACK] = load("liblapack.so.3", RTLD_DEEPBIND, "libopenblas-dev");
    }
    printf("%s: %s kernels\n", ((const char *(*)(void))symbol(OPENBLAS, "openblas_get_config"))(),
           ((const char *(*)(void))symbol(OPENBLAS, "openblas_get_corename"))());
    int version[3];
    ((void (*)(int *, int *, int *))symbol(LAPACK, "ilaver_"))(version, version + 1, version + 2);
    printf("LAPACK %d.%d.%d: on %s\n", version[0], version[1], version[2],
           dlsym(libraries[LAPACK], "openblas_get_config") ? "OpenBLAS"
                                                           : "a BLAS other than OpenBLAS");

    void *blis = load("libblis.so.4", RTLD_DEEPBIND, "libblis-dev");
    const char *avx2_family = NULL;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && !held_to_avx2)
        start_blis(BLIS_AVX512, load_again(blis, RTLD_DEEPBIND), "0");
    if (__builtin_cpu_supports("avx2"))
        avx2_family = __builtin_cpu_is("amd") ? "6" : "3";
#endif
    start_blis(BLIS_AVX2, blis, avx2_family);
    /* Inputs are factored on one thread, as a turn that is forked after a team would hang. */
    use_threads(OPENBLAS, 1);
    unsetenv("OPENBLAS_NUM_THREADS"); /* the drop-in would obey it too */
}

bool is_loaded(enum library library)
{
    return libraries[library] != NULL;
}

const char *name_of(enum library library)
{
    return names[library];
}

void use_threads(enum library library, int threads)
{
    omp_set_num_threads(threads);
    if (library == DROP_IN)
        return;
    if (dlsym(libraries[library], "openblas_set_num_threads"))
        ((void (*)(int))symbol(library, "openblas_set_num_threads"))(threads);
    if (dlsym(libraries[library], "MKL_Set_Num_Threads"))
        ((void (*)(int))symbol(library, "MKL_Set_Num_Threads"))(threads);
    if (dlsym(libraries[library], "bli_thread_set_num_threads"))
        ((void (*)(int64_t))symbol(library, "bli_thread_set_num_threads"))(threads);
}

routine find_routine(enum library library, const struct precision *p, const char *name)
{
    char full[32];
    (void)snprintf(full, sizeof full, "%c%s_", p->letter, name);
    return symbol(library, full);
}

routine find_native_solve(enum library library, const struct precision *p)
{
    char full[32];
    (void)snprintf(full, sizeof full, "blatrs_%csolve", p->letter);
    return symbol(library, full);
}
