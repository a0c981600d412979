#include "substitution.h"

static number rounded(const struct precision *p, number z)
{
    return p->is_single ? make_number((float)creall(z), (float)cimagl(z))
                        : make_number((double)creall(z), (double)cimagl(z));
}

/* A power of two, times 1, -1, i or -i. Multiplying or dividing by it only moves digits. */
static bool is_power(number z)
{
    return (creall(z) == 0 || cimagl(z) == 0) && frexpl(size_of(z), &(int){0}) == 0.5L;
}

/* Whether long double has made no error in sum = a - b, by Knuth's TwoSum. */
static bool is_exact_difference(number a, number b, number sum)
{
    const number back = a - sum;
    return (a - (sum + back)) + (back - b) == 0;
}

void substitute_plainly(const struct precision *p, const number *row, const long double *moduli,
                        int64_t first, int64_t i, struct plain_entry *x, int64_t step)
{
    number sum = x[i * step].x;
    long double inherited = x[i * step].error, size = modulus(sum);
    int64_t terms = sum != 0;
    bool exact = is_power(row[i]) && rounded(p, row[i]) == row[i];
    for (int64_t j = first; j < i; j++) {
        const struct plain_entry *earlier = &x[j * step];
        if (moduli[j] == 0 || (earlier->x == 0 && earlier->error == 0))
            continue;
        const number product = times(row[j], earlier->x), term = rounded(p, product);
        const number next = rounded(p, sum - term);
        /* Two terms have one sum in any order. */
        exact = exact && ++terms <= 2 && is_power(row[j]) && term == product &&
                is_exact_difference(sum, term, next);
        sum = next;
        size += modulus(product);
        inherited += moduli[j] * earlier->error;
    }
    const number quotient = sum / rounded(p, row[i]);
    const long double steps = 4 * (long double)(i - first + 2);
    x[i * step].x = rounded(p, quotient);
    /* A complex entry with two parts is only ever right beside the larger. */
    exact = (exact && x[i * step].x == quotient && creall(quotient) * cimagl(quotient) == 0) ||
            (size == 0 && inherited == 0);
    const long double own =
        exact && inherited == 0 ? 0 : steps * (p->roundoff * (size + inherited) + p->smallest);
    x[i * step].error =
        !is_finite(x[i * step].x) || !is_finite(rounded(p, row[i])) || !(size <= p->largest)
            ? INFINITY
            : (inherited + own) / moduli[i] + (own > 0 ? p->smallest : 0);
}
