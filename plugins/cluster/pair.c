#include "pair.h"

#include <math.h>

double pair_energy(const pair_law *p, double r2, double *slope)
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

double pair_spacing(const pair_law *p)
{
    if (p->form == PAIR_MORSE)
        return 1;
    return p->form == PAIR_SHIFTED ? pow(2, 1 / p->nu) - p->mu : pow(2, 1.0 / 6);
}
