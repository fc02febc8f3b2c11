#include "base/dense.h"

/* Fortran passes the length of each text after the other arguments. */
void dpotf2_(const char *uplo, const int *n, double *a, const int *lda, int *info, size_t);
void dtrsv_(const char *uplo, const char *trans, const char *diag, const int *n, const double *a,
            const int *lda, double *x, const int *incx, size_t, size_t, size_t);

/* LAPACK's own would print and exit on a bad argument, and needs Fortran's run-time library. */
__attribute__((visibility("hidden"))) void xerbla_(const char *name, const int *info, size_t length)
{
    (void)name, (void)info, (void)length;
}

bool dense_cholesky(size_t n, double *a)
{
    const int order = (int)n;
    int info = 0;
    dpotf2_("L", &order, a, &order, &info, 1);
    return info == 0;
}

static void solve(const char *way, size_t n, const double *l, double *b)
{
    const int order = (int)n, stride = 1;
    dtrsv_("L", way, "N", &order, l, &order, b, &stride, 1, 1, 1);
}

void dense_solve_lower(size_t n, const double *l, double *b) { solve("N", n, l, b); }
void dense_solve_transposed(size_t n, const double *l, double *b) { solve("T", n, l, b); }
