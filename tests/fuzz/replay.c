/* The fuzzer's corpus, and then seeded bytes. The corpus has a script on each line, in hexadecimal.
 *
 *     replay.test FILE...                     judges what the fuzzer has left, and prints it so
 *     replay.test --unpack CORPUS DIRECTORY   writes a file for each line, for the fuzzer */
#include "../support/script.h"
#include "../support/tap.h"
#include "judge.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_PATH = 4096 };

struct bytes {
    uint8_t at[LONGEST_SCRIPT];
    size_t count;
};

static FILE *open_or_bail_out(const char *path, const char *mode)
{
    FILE *file = fopen(path, mode);
    if (!file) {
        printf("Bail out! cannot open %s\n", path);
        exit(EXIT_FAILURE);
    }
    return file;
}

/* Skips the lines that hold no script. */
static bool read_script(FILE *corpus, struct bytes *b)
{
    char line[2 * LONGEST_SCRIPT + 2];
    for (b->count = 0; b->count == 0 && fgets(line, sizeof line, corpus);)
        b->count = read_hexadecimal(b->at, line);
    return b->count > 0;
}

static bool passes(struct script s)
{
    return passes_script(s.at, s.left) || print_script(s);
}

static int unpack(const char *path, const char *directory)
{
    FILE *corpus = open_or_bail_out(path, "r");
    struct bytes b;
    bool written = true;
    for (int index = 0; read_script(corpus, &b); index++) {
        char name[LONGEST_PATH];
        (void)snprintf(name, sizeof name, "%s/script-%d", directory, index);
        FILE *file = open_or_bail_out(name, "wb");
        written &= fwrite(b.at, 1, b.count, file) == b.count;
        written &= fclose(file) == 0;
    }
    (void)fclose(corpus);
    return written ? EXIT_SUCCESS : EXIT_FAILURE;
}

static void replay_file(const char *path)
{
    FILE *file = open_or_bail_out(path, "rb");
    struct bytes b;
    b.count = fread(b.at, 1, sizeof b.at, file);
    (void)fclose(file);
    (void)print_script((struct script){b.at, b.count});
    tap_ok(passes_script(b.at, b.count), "%s", path);
}

static void replay_corpus(void)
{
    const char *source = getenv("srcdir");
    char path[LONGEST_PATH];
    (void)snprintf(path, sizeof path, "%s/tests/fuzz/corpus.txt", source ? source : ".");
    FILE *corpus = open_or_bail_out(path, "r");
    int count = 0, failures = 0;
    for (struct bytes b; read_script(corpus, &b); count++)
        failures += !passes((struct script){b.at, b.count});
    (void)fclose(corpus);
    tap_ok(count > 0 && failures == 0, "the %d scripts of the corpus", count);
}

static void replay_seeded_scripts(void)
{
    const int64_t count = 20 * setting("BLATRS_TEST_SYSTEMS", 48);
    uint64_t random = (uint64_t)setting("BLATRS_TEST_SEED", 1);
    int failures = 0;
    uint8_t room[LONGEST_SCRIPT];
    for (int64_t index = 0; index < count; index++)
        failures += !passes(random_script(room, &random));
    tap_ok(failures == 0, "%" PRId64 " seeded scripts; all answers have the digest %016" PRIx64,
           count, digest_so_far());
}

int main(int argc, char **argv)
{
    if (argc == 4 && strcmp(argv[1], "--unpack") == 0)
        return unpack(argv[2], argv[3]);
    for (int i = 1; i < argc; i++)
        replay_file(argv[i]);
    if (argc == 1) {
        replay_corpus();
        replay_seeded_scripts();
    }
    return tap_done();
}
