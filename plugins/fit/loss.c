#include "loss.h"

#include <math.h>
#include <stdlib.h>

/* The median size of a second difference of standard normal noise: 0.6745 sqrt(6). */
static const double MEDIAN_BEND = 1.652;

static double rho(loss_kind kind, double z, double *slope)
{
    switch (kind) {
    case LOSS_SOFT_L1:
        *slope = 1 / sqrt(1 + z);
        return 2 * z / (1 + sqrt(1 + z));
    case LOSS_HUBER:
        *slope = z <= 1 ? 1 : 1 / sqrt(z);
        return z <= 1 ? z : 2 * sqrt(z) - 1;
    case LOSS_CAUCHY:
        *slope = 1 / (1 + z);
        return log1p(z);
    case LOSS_ARCTAN:
        *slope = 1 / (1 + z * z);
        return isfinite(z) ? atan(z) : z;
    default:
        *slope = 1;
        return z;
    }
}

double loss_sum(loss l, size_t count, const double *residuals, double *weights)
{
    const double unit = l.kind == LOSS_LINEAR ? 1 : l.scale * l.scale, inverse = 1 / unit;
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += rho(l.kind, residuals[i] * residuals[i] * inverse, &weights[i]);
    return unit * sum;
}

static int ascending(const void *a, const void *b)
{
    const double p = *(const double *)a, q = *(const double *)b;
    return (p > q) - (p < q);
}

double loss_noise(const double *values, const size_t *order, size_t count, double *room)
{
    size_t bends = 0;
    for (size_t i = 2; i < count; i++) {
        room[bends] = fabs(values[order[i]] - 2 * values[order[i - 1]] + values[order[i - 2]]);
        bends += room[bends] > 0 && isfinite(room[bends]);
    }
    qsort(room, bends, sizeof *room, ascending);
    return bends > 0 ? room[bends / 2] / MEDIAN_BEND : 1;
}
