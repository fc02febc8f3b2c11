/* Plain loops over short vectors, in forms that a compiler turns into vector instructions. */
#pragma once

#include <stddef.h>

static inline double vector_dot(size_t n, const double *a, const double *b)
{
    double part[4] = {0};
    size_t i = 0;
    for (; i + 4 <= n; i += 4)
        for (size_t k = 0; k < 4; k++)
            part[k] += a[i + k] * b[i + k];
    for (; i < n; i++)
        part[0] += a[i] * b[i];
    return (part[0] + part[2]) + (part[1] + part[3]);
}

/* to += factor * from */
static inline void vector_add(size_t n, double *restrict to, double factor,
                              const double *restrict from)
{
    for (size_t i = 0; i < n; i++)
        to[i] += factor * from[i];
}

static inline void vector_scale(size_t n, double *v, double factor)
{
    for (size_t i = 0; i < n; i++)
        v[i] *= factor;
}
