#include "local/null_space.h"

#include "problem/batch.h"
#include "problem/fold.h"

#include <clm/simd.h>
#include <math.h>
#include <string.h>

/* A sum that is less than this share of its terms is 0, but for the errors of derivatives. */
static const double EXACTLY_CANCELLED = 1e-12, ROUGHLY_CANCELLED = 1e-8;

void null_space_init(null_space *z, store *s, const problem *p)
{
    const size_t n = p->dimension;
    *z = (null_space){.problem = p,
                      .basis = store_scratch(s, n * n, sizeof(double)),
                      .slopes = store_scratch(s, n, sizeof(double)),
                      .columns = store_scratch(s, factor_size(n), sizeof(double)),
                      .factor = store_scratch(s, factor_size(n), sizeof(double)),
                      .product = store_scratch(s, n * n, sizeof(double))};
}

void null_space_reset(null_space *z)
{
    const problem *p = z->problem;
    memset(z->basis, 0, p->dimension * p->dimension * sizeof *z->basis);
    for (size_t j = 0; j < p->dimension; j++)
        z->basis[j * p->dimension + j] = p->lower[j] < p->upper[j];
}

/* The slope along direction j. Entries of the gradient that it does not touch may be NaN. */
static double along(const null_space *z, size_t j, const double *gradient)
{
    const size_t n = z->problem->dimension;
    const double share = problem_has_gradient(z->problem) ? EXACTLY_CANCELLED : ROUGHLY_CANCELLED;
    double sum = 0, terms = 0;
    for (size_t i = 0; i < n; i++) {
        const double part = z->basis[j * n + i], term = part == 0 ? 0 : part * gradient[i];
        sum += term;
        terms += fabs(term);
    }
    return fabs(sum) < share * terms ? 0 : sum;
}

/* The variable to go is the one that moves the constraint most for its effect on the residuals. */
bool null_space_hold(null_space *z, const double *normal, const double *norms)
{
    const size_t n = z->problem->dimension;
    double *slopes = z->slopes;
    size_t pivot = n;
    for (size_t j = 0; j < n; j++) {
        slopes[j] = along(z, j, normal);
        if (slopes[j] != 0 &&
            (pivot == n || fabs(slopes[j]) * norms[pivot] > fabs(slopes[pivot]) * norms[j]))
            pivot = j;
    }
    if (pivot == n)
        return false;
    double *gone = z->basis + pivot * n;
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < n && j != pivot; i++)
            z->basis[j * n + i] -= slopes[j] / slopes[pivot] * gone[i];
    memset(gone, 0, n * sizeof *gone);
    return true;
}

const double *null_space_factor(null_space *z, const double *factor)
{
    const size_t n = z->problem->dimension, size = n + 1;
    for (size_t j = 0; j < size; j++)
        for (size_t i = 0; i < size; i++)
            z->columns[j * size + i] =
                j < n ? along(z, j, factor + i * size) : factor[i * size + n];
    memset(z->factor, 0, factor_size(n) * sizeof *z->factor);
    CLM_FOR_CPU(fold_rows, z->problem->cpu)(z->factor, size, z->columns, size, size);
    return z->factor;
}

/* The transpose of B' A, for the basis B. */
static void spread(const null_space *z, const double *a, double *to)
{
    const size_t n = z->problem->dimension;
    memset(to, 0, n * n * sizeof *to);
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < n; i++)
            for (size_t k = 0; k < n && z->basis[j * n + i] != 0; k++)
                to[k * n + i] += z->basis[j * n + i] * a[j * n + k];
}

const double *null_space_covariance(null_space *z, const double *covariance)
{
    spread(z, covariance, z->columns);
    spread(z, z->columns, z->product);
    return z->product;
}
