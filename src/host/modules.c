#include "host/modules.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

static void *open_in(char directory[PATH_MAX + NAME_MAX + 2], const char *file)
{
    const size_t length = strlen(directory);
    directory[length] = '/';
    memcpy(directory + length + 1, file, strlen(file) + 1);
    return dlopen(directory, RTLD_NOW | RTLD_LOCAL);
}

/* Beside the core as it was found, or else beside the file that that is a link to. The dynamic
 * linker noted the directory before the host could change its own. */
void *blatrs_open_module(const char *file)
{
    static const char in_core;
    char path[PATH_MAX + NAME_MAX + 2], target[PATH_MAX + NAME_MAX + 2];
    Dl_info core;
    void *handle = NULL, *module;
    if (!dladdr1(&in_core, &core, &handle, RTLD_DL_LINKMAP) ||
        dlinfo(handle, RTLD_DI_ORIGIN, path) != 0)
        return dlopen(file, RTLD_NOW | RTLD_LOCAL);
    if ((module = open_in(path, file)) || !realpath(core.dli_fname, target))
        return module;
    *strrchr(target, '/') = 0;
    return open_in(target, file);
}
