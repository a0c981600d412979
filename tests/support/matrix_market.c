#include "matrix_market.h"

#include "tap.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_LINE = 4096, MOST_WORDS = 6, LARGEST_ORDER = 46340 /* LAPACK indexes with int */ };
enum symmetry { GENERAL, SYMMETRIC, HERMITIAN, SKEW_SYMMETRIC };

struct reader {
    FILE *file;
    char *message;
    long line;
    char text[LONGEST_LINE];
    char *word[MOST_WORDS];
    int words;
    bool coordinate;
    int values; /* numbers in an entry */
    enum symmetry symmetry;
};

static bool reject(const struct reader *r, const char *fault, const char *word)
{
    (void)snprintf(r->message, MESSAGE_SIZE, "line %ld: %s%.40s", r->line, fault, word);
    return false;
}

/* Splits the next line that is not blank. Any of LF, CR LF and CR ends a line. */
static bool next_line(struct reader *r)
{
    int c = 0;
    for (r->words = 0; r->words == 0 && c != EOF;) {
        size_t length = 0;
        while ((c = getc(r->file)) != EOF && c != '\n' && c != '\r')
            if (length + 1 < sizeof r->text)
                r->text[length++] = (char)c;
        if (c == '\r' && (c = getc(r->file)) != '\n')
            (void)ungetc(c, r->file);
        r->text[length] = '\0';
        r->line++;
        char *start = r->text + (strncmp(r->text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0), *rest;
        for (char *word = strtok_r(start, " \t", &rest); word && r->words < MOST_WORDS;
             word = strtok_r(NULL, " \t", &rest))
            r->word[r->words++] = word;
    }
    return r->words > 0;
}

static bool next_data_line(struct reader *r)
{
    while (next_line(r))
        if (r->word[0][0] != '%')
            return true;
    return false;
}

static int find_word(const char *word, const char *const *choices)
{
    for (int i = 0; choices[i]; i++)
        if (strcasecmp(word, choices[i]) == 0)
            return i;
    return -1;
}

static bool read_banner(struct reader *r)
{
    if (!next_line(r) || r->words != 5 || strcasecmp(r->word[0], "%%MatrixMarket") != 0 ||
        strcasecmp(r->word[1], "matrix") != 0)
        return reject(r,
                      "expected '%%MatrixMarket matrix FORMAT FIELD SYMMETRY', in uncompressed "
                      "ASCII or UTF-8",
                      "");
    const int format = find_word(r->word[2], (const char *[]){"array", "coordinate", NULL});
    const int field = find_word(r->word[3], (const char *[]){"complex", "real", "integer", NULL});
    const int symmetry = find_word(
        r->word[4], (const char *[]){"general", "symmetric", "hermitian", "skew-symmetric", NULL});
    if (format < 0 || field < 0 || symmetry < 0)
        return reject(r, "cannot factor a matrix of the kind ",
                      r->word[format < 0  ? 2
                              : field < 0 ? 3
                                          : 4]);
    r->coordinate = format == 1;
    r->values = field == 0 ? 2 : 1;
    r->symmetry = (enum symmetry)symmetry;
    return true;
}

static bool read_integer(const struct reader *r, int word, long low, long high, long *value)
{
    char *end;
    *value = strtol(r->word[word], &end, 10);
    return (!*end && *value >= low && *value <= high) ||
           reject(r, "not a size or an index in range: ", r->word[word]);
}

static bool read_real(const struct reader *r, int word, double *value)
{
    char *end, *fortran_exponent = strpbrk(r->word[word], "dD");
    if (fortran_exponent && fortran_exponent > r->word[word] &&
        !isalpha((unsigned char)fortran_exponent[-1]))
        *fortran_exponent = 'e';
    *value = strtod(r->word[word], &end);
    return (!*end && isfinite(*value)) || reject(r, "not a finite number: ", r->word[word]);
}

static void add_entry(const struct reader *r, const struct dense *m, long i, long j, number value)
{
    put(m->p, m->a, i + j * m->order, get(m->p, m->a, i + j * m->order) + value);
    const number mirrored = r->symmetry == HERMITIAN        ? conjl(value)
                            : r->symmetry == SKEW_SYMMETRIC ? -value
                                                            : value;
    if (i != j && r->symmetry != GENERAL)
        put(m->p, m->a, j + i * m->order, get(m->p, m->a, j + i * m->order) + mirrored);
}

static bool read_entries(struct reader *r, const struct dense *m, long count)
{
    const int first_value = r->coordinate ? 2 : 0, skew = r->symmetry == SKEW_SYMMETRIC;
    long i = skew, j = 1; /* counted from 1; an array lists its columns in turn */
    for (long entry = 0; entry < count; entry++) {
        double part[2] = {0, 0};
        if (!next_data_line(r))
            return reject(r, "the file ends before its last entry", "");
        if (r->words != first_value + r->values)
            return reject(r, "an entry has too many or too few numbers", "");
        if (r->coordinate &&
            !(read_integer(r, 0, 1, m->order, &i) && read_integer(r, 1, 1, m->order, &j)))
            return false;
        if (!r->coordinate && ++i > m->order) {
            j++;
            i = r->symmetry == GENERAL ? 1 : j + skew;
        }
        if (r->symmetry != GENERAL && i < j)
            return reject(r, "a matrix with a symmetry stores only its lower triangle", "");
        for (int k = 0; k < r->values; k++)
            if (!read_real(r, first_value + k, &part[k]))
                return false;
        add_entry(r, m, i - 1, j - 1, make_number(part[0], part[1]));
    }
    return !next_data_line(r) || reject(r, "more entries than the size line gives", "");
}

bool read_matrix_market(FILE *file, struct dense *matrix, char message[MESSAGE_SIZE])
{
    struct reader r = {.file = file, .message = message};
    long rows, columns, count;
    message[0] = '\0';
    if (!read_banner(&r))
        return false;
    if (!next_data_line(&r) || r.words != (r.coordinate ? 3 : 2))
        return reject(&r, "expected the sizes", "");
    if (!read_integer(&r, 0, 1, LARGEST_ORDER, &rows) ||
        !read_integer(&r, 1, 1, LARGEST_ORDER, &columns))
        return false;
    if (rows != columns)
        return reject(&r, "the matrix is not square", "");
    count = r.symmetry == GENERAL ? rows * rows
                                  : rows * (r.symmetry == SKEW_SYMMETRIC ? rows - 1 : rows + 1) / 2;
    if (r.coordinate && !read_integer(&r, 2, 0, INT32_MAX, &count))
        return false;

    matrix->p = precision_named(r.values == 2 ? 'z' : 'd');
    matrix->order = (int)rows;
    matrix->hermitian = r.symmetry == HERMITIAN || (r.symmetry == SYMMETRIC && r.values == 1);
    matrix->a = calloc((size_t)(rows * rows), (size_t)matrix->p->size);
    if (!matrix->a)
        return reject(&r, "not enough memory for a dense matrix of this order", "");
    if (read_entries(&r, matrix, count))
        return true;
    free(matrix->a);
    return false;
}

bool read_test_matrix(const char *name, struct dense *matrix)
{
    const char *directory = getenv("BLATRS_TEST_MATRICES");
    char path[4096], message[MESSAGE_SIZE];
    (void)snprintf(path, sizeof path, "%s/%s", directory ? directory : ".", name);
    FILE *file = fopen(path, "rb");
    if (!file) {
        tap_skip(name, "BLATRS_TEST_MATRICES names no directory with this file");
        return false;
    }
    const bool was_read = read_matrix_market(file, matrix, message);
    (void)fclose(file);
    return was_read || tap_ok(false, "%s: %s", name, message);
}
