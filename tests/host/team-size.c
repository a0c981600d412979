/* Prints how many threads the process has after a big solve. The arguments are options->threads,
 * and one for blatrs_set_num_threads. */
#include "../support/system.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    struct system s = new_system(precision_named('s'), variant_number(0), 256, 1024, 0);
    set_triangle(&s, 1, 0);
    set_all_b(&s, 1);
    if (argc > 2)
        blatrs_set_num_threads((int)strtol(argv[2], NULL, 10));
    struct answer answer = solve(&s, argc > 1 ? (int)strtol(argv[1], NULL, 10) : 0);
    DIR *tasks = opendir("/proc/self/task");
    int count = 0;
    for (const struct dirent *task; tasks && (task = readdir(tasks));)
        count += task->d_name[0] != '.';
    printf("%d\n", count);
    free_answer(&answer);
    free_system(&s);
    return !tasks || closedir(tasks) || answer.result != BLATRS_OK;
}
