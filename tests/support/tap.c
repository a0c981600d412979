#include "tap.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static int results, failures;

static void print_line(const char *prefix, const char *format, va_list arguments)
{
    printf("%s", prefix);
    vprintf(format, arguments);
    printf("\n");
    (void)fflush(stdout);
}

bool tap_ok(bool passed, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line(passed ? "ok - " : "not ok - ", format, arguments);
    va_end(arguments);
    results++;
    failures += !passed;
    return passed;
}

void tap_skip(const char *name, const char *reason)
{
    tap_ok(true, "%s # SKIP %s", name, reason);
}

bool tap_fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line("# ", format, arguments);
    va_end(arguments);
    return false;
}

int tap_done(void)
{
    printf("1..%d\n", results);
    return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

int64_t setting(const char *name, int64_t otherwise)
{
    const char *text = getenv(name);
    if (!text || !*text)
        return otherwise;
    char *end;
    const int64_t value = strtoll(text, &end, 10);
    if (*end || value < 0) {
        printf("Bail out! %s must be a whole number, not '%s'\n", name, text);
        exit(EXIT_FAILURE);
    }
    return value;
}

void *allocate(int64_t count, int64_t size)
{
    void *memory = calloc(count > 0 ? (size_t)count : 1, (size_t)size);
    if (!memory) {
        printf("Bail out! out of memory\n");
        exit(EXIT_FAILURE);
    }
    return memory;
}
