/* A native library has its threads from the start. This keeps a linker from dropping the module. */
#include "host/openmp.h"

__attribute__((used)) static const struct openmp *const linked = &blatrs_openmp;
