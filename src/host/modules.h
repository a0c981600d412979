/* The shared core's way to the modules that lie beside it. An archive has none of this folder. */
#ifndef BLATRS_MODULES_H
#define BLATRS_MODULES_H

#include "base/common.h"

#define MODULE_FILE(name) "libblatrs-core-" name "-" BLATRS_VERSION_STRING ".so"

/* As dlopen, privately, so that no symbol of the module or of what it needs comes into the host's
 * sight. */
void *blatrs_open_module(const char *file);

/* late_openmp.c: the same for a module that may bring an OpenMP runtime. That one is not taken for
 * the host's, and leaves the calling thread its CPUs. */
void *blatrs_open_module_with_runtime(const char *file);

#endif
