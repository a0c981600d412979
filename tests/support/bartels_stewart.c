#include "bartels_stewart.h"

#include "tap.h"

enum { MOST = 4 };

struct span {
    int64_t first, end;
};

static number at(const struct quasi_triangle *t, int64_t i, int64_t j)
{
    return t->t[i * t->order + j];
}

/* The diagonal block that substitution comes to after `done` rows. */
static struct span next_block(const struct quasi_triangle *t, int64_t done)
{
    const int64_t i = t->upper ? t->order - 1 - done : done, next = t->upper ? i - 1 : i + 1;
    const bool pair = done + 1 < t->order && at(t, i, next) != 0;
    return t->upper ? (struct span){i - pair, i + 1} : (struct span){i, i + 1 + pair};
}

static struct span solved_before(const struct quasi_triangle *t, struct span block)
{
    return t->upper ? (struct span){block.end, t->order} : (struct span){0, block.first};
}

/* By Gauss and Jordan, with complete pivoting. Returns the least pivot. */
static long double invert(int n, number given[MOST][MOST], number inverse[MOST][MOST])
{
    number a[MOST][2 * MOST] = {{0}};
    int row_of[MOST] = {-1, -1, -1, -1};
    bool used[MOST] = {false};
    long double least = INFINITY;
    for (int k = 0; k < n * n; k++) {
        a[k / n][k % n] = given[k / n][k % n];
        a[k / n][n + k / n] = 1;
    }
    for (int step = 0; step < n; step++) {
        int p = -1, q = -1;
        for (int k = 0; k < n * n; k++) {
            if (!used[k / n] && row_of[k % n] < 0 &&
                (p < 0 || size_of(a[k / n][k % n]) > size_of(a[p][q]))) {
                p = k / n;
                q = k % n;
            }
        }
        const number pivot = a[p][q];
        least = fminl(least, modulus(pivot));
        used[p] = true;
        row_of[q] = p;
        for (int j = 0; j < 2 * n; j++)
            a[p][j] /= pivot;
        for (int i = 0; i < n; i++) {
            const number factor = a[i][q];
            for (int j = 0; j < 2 * n && i != p; j++)
                a[i][j] -= times(factor, a[p][j]);
        }
    }
    for (int k = 0; k < n * n; k++)
        inverse[k / n][k % n] = a[row_of[k / n]][n + k % n];
    return least;
}

struct substitution {
    const struct quasi_triangle *l, *m;
    const number *c;
    struct true_unknown *x;
    long double tolerance, floor;
};

static void subtract_terms(struct true_unknown *r, const struct quasi_triangle *t, int64_t row,
                           struct span block, const struct true_unknown *x, int64_t step)
{
    const struct span solved = solved_before(t, block);
    for (int64_t k = solved.first; k < solved.end; k++) {
        const number a = at(t, row, k);
        /* Long double is very slow on what is not finite. */
        if (!is_finite(x[k * step].x)) {
            *r = (struct true_unknown){NAN, INFINITY, INFINITY};
            return;
        }
        const long double size = modulus(a);
        r->x -= times(a, x[k * step].x);
        r->size += size * modulus(x[k * step].x);
        r->error = isfinite(r->error) && isfinite(x[k * step].error)
                       ? r->error + size * x[k * step].error
                       : INFINITY;
    }
}

/* The exponent by which a block's second row and column are scaled to balance it. */
static int imbalance(const struct quasi_triangle *t, struct span block)
{
    if (block.end - block.first == 1)
        return 0;
    const long double ratio =
        modulus(at(t, block.first + 1, block.first)) / modulus(at(t, block.first, block.first + 1));
    return isnormal(ratio) ? ilogbl(ratio) / 2 : 0;
}

/* Without balancing, elimination would bury the small entries of the inverse. */
static void invert_balanced(int n, const int balance[MOST], number given[MOST][MOST],
                            number inverse[MOST][MOST])
{
    number a[MOST][MOST];
    for (int k = 0; k < n * n; k++)
        a[k / n][k % n] = scaled_number(given[k / n][k % n], balance[k % n] - balance[k / n]);
    (void)invert(n, a, inverse);
    for (int k = 0; k < n * n; k++)
        inverse[k / n][k % n] =
            scaled_number(inverse[k / n][k % n], balance[k / n] - balance[k % n]);
}

/* About the spectral radius of |inv(A)| times the sizes of A's terms: its trace, or that of its
 * square where the diagonal is zero. */
static long double sensitivity_of(int n, number inverse[MOST][MOST], long double size[MOST][MOST])
{
    long double product[MOST][MOST] = {{0}}, trace = 0, of_square = 0;
    for (int k = 0; k < n * n * n; k++)
        product[k / n / n][k % n] +=
            modulus(inverse[k / n / n][k / n % n]) * size[k / n % n][k % n];
    for (int k = 0; k < n * n; k++) {
        trace += k / n == k % n ? product[k / n][k % n] : 0;
        of_square += product[k / n][k % n] * product[k % n][k / n];
    }
    return trace > sqrtl(of_square) ? trace : sqrtl(of_square);
}

static void solve_block(const struct substitution *s, struct span rows, struct span columns)
{
    const int64_t m = s->l->order, height = rows.end - rows.first;
    const int n = (int)(height * (columns.end - columns.first));
    number a[MOST][MOST], inverse[MOST][MOST], x[MOST] = {0};
    long double size[MOST][MOST] = {{0}}, largest = 0;
    struct true_unknown r[MOST] = {{0}};
    int balance[MOST];
    for (int p = 0; p < n; p++) {
        const int64_t i = rows.first + p % height, j = columns.first + p / height;
        for (int q = 0; q < n; q++) {
            const int64_t k = rows.first + q % height, l = columns.first + q / height;
            const number of_l = j == l ? at(s->l, i, k) : 0, of_m = i == k ? at(s->m, j, l) : 0;
            a[p][q] = of_l + of_m;
            size[p][q] = modulus(of_l) + modulus(of_m);
            largest = fmaxl(largest, fmaxl(modulus(of_l), modulus(of_m)));
        }
        balance[p] = (i > rows.first ? imbalance(s->l, rows) : 0) +
                     (j > columns.first ? imbalance(s->m, columns) : 0);
        r[p] = (struct true_unknown){s->c[i + j * m], 0, modulus(s->c[i + j * m])};
        subtract_terms(&r[p], s->l, i, rows, s->x + j * m, 1);
        subtract_terms(&r[p], s->m, j, columns, s->x + i, m);
    }
    const long double pivot = invert(n, a, inverse);
    if (n > 1)
        invert_balanced(n, balance, a, inverse);
    const long double sensitivity = sensitivity_of(n, inverse, size);
    for (int k = 0; k < n * n; k++)
        x[k / n] += times(inverse[k / n][k % n], r[k % n].x);
    for (int k = 0; k < n * n; k++)
        r[k / n].size += size[k / n][k % n] * (modulus(x[k % n]) + s->floor / s->tolerance);
    for (int p = 0; p < n; p++) {
        long double error = sensitivity * s->tolerance < 0.125L ? 0 : INFINITY;
        for (int q = 0; q < n; q++)
            error += modulus(inverse[p][q]) * (r[q].error + s->tolerance * r[q].size + s->floor);
        s->x[rows.first + p % height + (columns.first + p / height) * m] =
            (struct true_unknown){x[p], error / (1 - fminl(0.5L, 4 * sensitivity * s->tolerance)),
                                  r[p].size, pivot, n == MOST ? largest : 0};
    }
}

struct true_unknown *solve_by_blocks(const struct precision *p, const struct quasi_triangle *l,
                                     const struct quasi_triangle *m_transposed, const number *c,
                                     long double floor)
{
    const int64_t m = l->order, n = m_transposed->order;
    const long double steps = 4 * (long double)(m + n + 8);
    const struct substitution s = {
        l, m_transposed, c, allocate(m * n, sizeof *s.x), steps * p->roundoff, steps * floor};
    for (int64_t j = 0; j < n;) {
        const struct span columns = next_block(m_transposed, j);
        for (int64_t i = 0; i < m;) {
            const struct span rows = next_block(l, i);
            solve_block(&s, rows, columns);
            i += rows.end - rows.first;
        }
        j += columns.end - columns.first;
    }
    return s.x;
}
