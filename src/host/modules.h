/* The shared core's way to the modules that lie beside it. An archive has none of this folder. */
#ifndef BLATRS_MODULES_H
#define BLATRS_MODULES_H

#include "base/common.h"

#define MODULE_FILE(name) "libblatrs-core-" name "-" BLATRS_VERSION_STRING ".so"

/* As dlopen, privately, so that no symbol of the module or of what it needs comes into the host's
 * sight. */
void *blatrs_open_module(const char *file);

#endif
