#include "script.h"

#include "random.h"
#include "tap.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct script random_script(uint8_t room[LONGEST_SCRIPT], uint64_t *random)
{
    const struct script s = {room, (size_t)random_between(random, 8, 120)};
    for (size_t i = 0; i < s.left; i++)
        room[i] = (uint8_t)random_between(random, 0, UINT8_MAX);
    return s;
}

bool print_script(struct script s)
{
    char text[2 * LONGEST_SCRIPT + 1] = "";
    for (size_t i = 0; i < s.left; i++)
        (void)snprintf(text + 2 * i, 3, "%02x", s.at[i]);
    return tap_fail("script %s", text);
}

size_t read_hexadecimal(uint8_t room[LONGEST_SCRIPT], const char *text)
{
    size_t count = 0;
    for (; count < LONGEST_SCRIPT && strspn(text, "0123456789abcdef") >= 2; text += 2)
        room[count++] = (uint8_t)strtol((char[]){text[0], text[1], 0}, NULL, 16);
    return count;
}

int64_t choose_size(struct script *s, int64_t most)
{
    static const int edges[] = {31,  32,  33,  40,  48,  60,  62,  63,  64,  65,
                                66,  80,  96,  97,  110, 126, 127, 128, 129, 130,
                                160, 192, 201, 230, 256, 257, 300, 400};
    const int byte = choose(s, 256);
    const int64_t size = byte < 96    ? 1 + byte % 6
                         : byte < 172 ? 1 + byte % 24
                                      : edges[(byte - 172) % COUNT(edges)];
    return size <= most ? size : 1 + size % most;
}

int choose_exponent(struct script *s, const struct precision *p)
{
    const int byte = choose(s, 256), step = byte % 32;
    if (byte < 96)
        return byte < 64 ? 0 : step - 16;
    if (byte < 128)
        return p->lowest + step * (2 * p->digits + 12) / 32;
    if (byte < 160)
        return p->highest - 1 - step * step * 2 * p->digits / 1024;
    return (byte - 208) * p->highest / 49;
}

number choose_number(struct script *s, const struct precision *p)
{
    const long double digits[] = {
        1, 1, 1.5L, 1 + 2 * p->roundoff, 1.2345678901234567L, 1, 1, 2 - 2 * p->roundoff};
    const int form = choose(s, 256), exponent = choose_exponent(s, p),
              other = choose_exponent(s, p);
    const long double x = (form & 8 ? -1 : 1) * scaled(digits[form % 8], exponent);
    switch (p->is_complex ? form / 32 : 0) {
    case 3:
        return make_number(0, x);
    case 4:
    case 5:
        return make_number(x, form & 16 ? x / 2 : -0.7L * x);
    case 6:
    case 7:
        return make_number(x, scaled(1, other));
    default:
        return x;
    }
}

number choose_special(struct script *s)
{
    static const long double parts[][2] = {{0, 0},        {NAN, 0}, {INFINITY, 0}, {-INFINITY, 0},
                                           {INFINITY, 1}, {0, 0},   {1, NAN},      {0, INFINITY}};
    const long double *chosen = parts[choose(s, COUNT(parts))];
    return make_number(chosen[0], chosen[1]);
}

number within_range(const struct precision *p, number z)
{
    const long double size = size_of(z);
    return is_finite(z) && size > p->largest ? scaled_number(z, p->highest - 2 - ilogbl(size)) : z;
}
