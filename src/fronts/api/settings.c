#include "host/limits.h"
#include "host/threads.h"

void blatrs_set_num_threads(int threads)
{
    blatrs_choose_threads(threads);
}

int blatrs_get_num_threads(void)
{
    return blatrs_most_threads(0, INT32_MAX);
}
