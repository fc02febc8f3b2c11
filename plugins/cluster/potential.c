#include "potential.h"

#include <math.h>
#include <string.h>

double pair_energy(const potential *p, double r2, double *slope)
{
    const double r = sqrt(r2);
    if (p->form == PAIR_MORSE) {
        const double decay = exp(p->rho * (1 - r));
        *slope = 2 * p->rho * decay * (1 - decay) / r;
        return decay * (decay - 2);
    }
    const double mu = p->form == PAIR_SHIFTED ? p->mu : 0;
    const double nu = p->form == PAIR_SHIFTED ? p->nu : 6;
    const double power = pow(r + mu, -nu);
    *slope = 4 * nu * power * (1 - 2 * power) / (r * (r + mu));
    return 4 * power * (power - 1);
}

double pair_spacing(const potential *p)
{
    if (p->form == PAIR_MORSE)
        return 1;
    return p->form == PAIR_SHIFTED ? pow(2, 1 / p->nu) - p->mu : pow(2, 1.0 / 6);
}

double plain_pairs(const potential *p, size_t atoms, const double *x, double *g)
{
    double energy = 0;
    memset(g, 0, 3 * atoms * sizeof *g);
    for (size_t i = 0; i < atoms; i++)
        for (size_t j = 0; j < i; j++) {
            double d[3];
            for (size_t axis = 0; axis < 3; axis++)
                d[axis] = x[3 * i + axis] - x[3 * j + axis];
            double slope;
            energy += pair_energy(p, d[0] * d[0] + d[1] * d[1] + d[2] * d[2], &slope);
            for (size_t axis = 0; axis < 3; axis++) {
                g[3 * i + axis] += slope * d[axis];
                g[3 * j + axis] -= slope * d[axis];
            }
        }
    return energy;
}

double plain_confinement(const double k[3], size_t atoms, const double *x, double *g)
{
    double energy = 0;
    for (size_t axis = 0; axis < 3; axis++) {
        double centre = 0;
        for (size_t i = 0; i < atoms; i++)
            centre += x[3 * i + axis] / (double)atoms;
        for (size_t i = 0; i < atoms; i++) {
            const double offset = x[3 * i + axis] - centre;
            energy += k[axis] * offset * offset;
            g[3 * i + axis] += 2 * k[axis] * offset;
        }
    }
    return energy;
}
