/* The reader of the files that the benchmark takes. */
#include "config.h"

#include "../support/matrix_market.h"
#include "../support/tap.h"

#include <stdlib.h>
#include <string.h>

#define BANNER "%%MatrixMarket matrix "
#define GENERAL BANNER "coordinate real general\n"

static const struct example {
    const char *name, *text;
    const char *fault;       /* part of the message, or null */
    double complex entry[4]; /* by columns */
} examples[] = {
    {"coordinates", GENERAL "% note\n2 2 3\n1 1 1.5\n1 2 -2e1\n2 2 3", NULL, {1.5, 0, -20, 3}},
    {"a byte order mark, CR LF, tabs and blank lines",
     "\xef\xbb\xbf" BANNER "Coordinate Real General\r\n\r\n2\t2 1 \r\n 2 1 1D2\r\n\r\n",
     NULL,
     {0, 100, 0, 0}},
    {"repeated entries", GENERAL "2 2 2\n1 1 1\n1 1 2\n", NULL, {3, 0, 0, 0}},
    {"an array", BANNER "array integer general\n2 2\n1\n2\n3\n4\n", NULL, {1, 2, 3, 4}},
    {"a symmetric array", BANNER "array real symmetric\n2 2\n1\n2\n3\n", NULL, {1, 2, 2, 3}},
    {"a skew array", BANNER "array real skew-symmetric\n2 2\n5\n", NULL, {0, 5, -5, 0}},
    {"a Hermitian matrix",
     BANNER "coordinate complex hermitian\n2 2 1\n2 1 1 2\n",
     NULL,
     {0, 1 + 2 * I, 1 - 2 * I, 0}},
    {"no banner", "2 2 0\n", "line 1: expected", {0}},
    {"a pattern", BANNER "coordinate pattern general\n2 2 0\n", "pattern", {0}},
    {"an oblong", GENERAL "2 3 0\n", "not square", {0}},
    {"an index out of range", GENERAL "2 2 1\n3 1 1\n", "line 3: not a size or an index", {0}},
    {"a decimal comma", GENERAL "2 2 1\n1 1 1,5\n", "not a finite number: 1,5", {0}},
    {"too few entries", GENERAL "2 2 2\n1 1 1\n", "ends before", {0}},
    {"too many entries", GENERAL "2 2 1\n1 1 1\n2 2 1\n", "more entries", {0}},
};

static bool check(const struct example *example)
{
    char text[200], message[MESSAGE_SIZE];
    FILE *file = fmemopen(text, (size_t)snprintf(text, sizeof text, "%s", example->text), "r");
    struct dense m;
    const bool accepted = read_matrix_market(file, &m, message);
    (void)fclose(file);
    if (!accepted)
        return (example->fault && strstr(message, example->fault)) || tap_fail("%s", message);
    bool passed = !example->fault && m.order == 2;
    for (int i = 0; i < 4 && passed; i++)
        passed = get(m.p, m.a, i) == example->entry[i];
    free(m.a);
    return passed;
}

int main(void)
{
    for (int i = 0; i < COUNT(examples); i++)
        tap_ok(check(&examples[i]), "%s %s", examples[i].fault ? "refuses" : "reads",
               examples[i].name);
    return tap_done();
}
