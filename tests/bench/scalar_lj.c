#include "scalar_lj.h"

#include <string.h>

/* Each pair once, with one division and no square root. */
#if defined(__x86_64__)
__attribute__((target_clones("fma", "default")))
#endif
static double
sum_pairs(size_t atoms, const double *restrict x, double *restrict g)
{
    double energy = 0;
    memset(g, 0, 3 * atoms * sizeof *g);
    for (size_t i = 1; i < atoms; i++) {
        const double xi = x[3 * i], yi = x[3 * i + 1], zi = x[3 * i + 2];
        double gx = 0, gy = 0, gz = 0;
        for (size_t j = 0; j < i; j++) {
            const double dx = xi - x[3 * j], dy = yi - x[3 * j + 1], dz = zi - x[3 * j + 2];
            const double inverse = 1 / (dx * dx + dy * dy + dz * dz);
            const double power = inverse * inverse * inverse;
            const double slope = power * inverse * (24 - 48 * power);
            energy += power * (power - 1);
            gx += slope * dx;
            gy += slope * dy;
            gz += slope * dz;
            g[3 * j] -= slope * dx;
            g[3 * j + 1] -= slope * dy;
            g[3 * j + 2] -= slope * dz;
        }
        g[3 * i] = gx;
        g[3 * i + 1] = gy;
        g[3 * i + 2] = gz;
    }
    return 4 * energy;
}

double scalar_lj(size_t atoms, const double *restrict x, double *restrict g)
{
    return sum_pairs(atoms, x, g);
}
