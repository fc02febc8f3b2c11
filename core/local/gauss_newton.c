#include "local/gauss_newton.h"

#include "problem/fold.h"

#include <clm/simd.h>
#include <math.h>
#include <string.h>

double gauss_newton_curvature(size_t n, const double *factor, size_t j)
{
    double sum = 0;
    for (size_t i = 0; i <= j; i++)
        sum += factor[i * (n + 1) + j] * factor[i * (n + 1) + j];
    return 2 * sum;
}

/* The triangle T, for which T'T is the curvature. A held variable gets a unit vector. */
static void take_root(const problem *p, const double *factor, const double *damping, double *room,
                      double *triangle)
{
    const size_t n = p->dimension;
    memset(room, 0, gauss_newton_room(n) * sizeof *room);
    memset(triangle, 0, n * n * sizeof *triangle);
    for (size_t j = 0; j < n; j++) {
        double *column = room + 2 * n * j;
        for (size_t i = 0; i <= j && !isinf(damping[j]); i++)
            column[i] = M_SQRT2 * factor[i * (n + 1) + j];
        column[n + j] = isinf(damping[j]) ? 1 : sqrt(damping[j]);
    }
    CLM_FOR_CPU(fold_rows, p->cpu)(triangle, n, room, 2 * n, 2 * n);
}

/* Z is the inverse of T, so its dual is T'. */
bool gauss_newton_metric(const problem *p, metric m, const double *factor, const double *damping,
                         double *room)
{
    const size_t n = m.n;
    take_root(p, factor, damping, room, m.z);
    for (size_t i = 0; i < n * n; i++)
        m.dual[i] = isinf(damping[i / n]) ? 0 : m.z[i % n * n + i / n];
    memset(m.z, 0, n * n * sizeof *m.z);
    for (size_t j = 0; j < n; j++)
        for (size_t i = j; i < n && !isinf(damping[j]); i++) {
            double sum = i == j;
            for (size_t k = j; k < i; k++)
                sum -= m.z[j * n + k] * m.dual[i * n + k];
            m.z[j * n + i] = isinf(damping[i]) ? 0 : sum / m.dual[i * n + i];
            if (!isfinite(m.z[j * n + i]) || !isfinite(m.dual[i * n + j]))
                return false;
        }
    return true;
}
