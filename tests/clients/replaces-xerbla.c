/* A program whose own XERBLA returns. It prints what that hears of an illegal M, by rows and by
 * columns. */
#include <stddef.h>
#include <stdio.h>

void cblas_dtrsm(int layout, int side, int uplo, int trans, int diag, int m, int n, double alpha,
                 const double *a, int lda, double *b, int ldb);
void xerbla_(const char *routine, const int *position, size_t length);

void xerbla_(const char *routine, const int *position, size_t length)
{
    printf("%.*s %d\n", length < 5 ? (int)length : 5, routine, *position);
}

int main(void)
{
    double a = 1, b = 1;
    for (int layout = 101; layout <= 102; layout++)
        cblas_dtrsm(layout, 141, 121, 111, 131, -1, 1, 1, &a, 1, &b, 1);
    return b != 1;
}
