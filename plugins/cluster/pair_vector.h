/* The pair potentials of pair.c over a pack of distances. */
#pragma once

#include "pack.h"
#include "pair.h"

/* Calls `function(form, ...)` with the form as a constant. */
#define FOR_FORM(form, function, ...)                                                              \
    ((form) == PAIR_LENNARD_JONES ? function(PAIR_LENNARD_JONES, __VA_ARGS__)                      \
     : (form) == PAIR_MORSE       ? function(PAIR_MORSE, __VA_ARGS__)                              \
                                  : function(PAIR_SHIFTED, __VA_ARGS__))

/* A potential's numbers in the working precision. */
typedef struct pair_constants {
    real mu, nu, rho; /* mu is a length */
    real sigma, sigma_squared;
    unsigned whole_nu; /* 0 if nu is no integer */
    /* pair_terms leaves out these factors, so that they are applied once to each sum. */
    real energy_scale, slope_scale;
} pair_constants;

/* With those units of length and energy. Morse's form takes no other length than 1. */
static inline pair_constants pair_constants_scaled(const pair_law *p, double sigma, double epsilon)
{
    pair_constants c = {.mu = (real)(p->mu * sigma), .nu = (real)p->nu, .rho = (real)p->rho};
    c.sigma = (real)sigma;
    c.sigma_squared = (real)(sigma * sigma);
    c.whole_nu = p->nu == (unsigned)p->nu ? (unsigned)p->nu : 0;
    c.energy_scale = (real)(epsilon * (p->form == PAIR_MORSE ? 1 : 4));
    c.slope_scale = (real)(epsilon * (p->form == PAIR_MORSE     ? -2 * p->rho
                                      : p->form == PAIR_SHIFTED ? -8 * p->nu
                                                                : -48 / (sigma * sigma)));
    return c;
}

static inline pair_constants pair_constants_of(const pair_law *p)
{
    return pair_constants_scaled(p, 1, 1);
}

static inline pack pack_real_power(pack base, real exponent)
{
    for (int k = 0; k < PACK_WIDTH; k++)
        base[k] = (real)pow(base[k], exponent);
    return base;
}

static inline pack pack_power(pack base, const pair_constants *c)
{
    return c->whole_nu ? pack_whole_power(base, c->whole_nu) : pack_real_power(base, c->nu);
}

/* Adds the energy of pairs at squared distances r2 to `energy`, and returns (dE/dr) / r, both
 * without their scales. */
SPECIALISED pack pair_terms(pair_form form, const pair_constants *c, pack r2, pack *energy)
{
    if (form == PAIR_LENNARD_JONES) {
        const pack inverse = c->sigma_squared / r2;
        const pack square = inverse * inverse;
        const pack power = square * inverse;
        *energy += power * (power - 1);
        return square * square * (power - (real)0.5);
    }
    const pack r = pack_sqrt(r2);
    if (form == PAIR_MORSE) {
        const pack decay = pack_exp(c->rho - c->rho * r);
        *energy += decay * (decay - 2);
        return decay * (decay - 1) / r;
    }
    const pack inverse = 1 / (r * (r + c->mu));
    const pack power = pack_power(c->sigma * r * inverse, c);
    *energy += power * (power - 1);
    return power * inverse * (power - (real)0.5);
}

/* Adds the interaction of a with b to the energy and to both gradients. */
SPECIALISED void interact(pair_form form, const pair_constants *c, const triple *a, const triple *b,
                          triple *gradient_a, triple *gradient_b, pack *energy)
{
    const pack dx = a->x - b->x, dy = a->y - b->y, dz = a->z - b->z;
    const pack slope = pair_terms(form, c, dx * dx + dy * dy + dz * dz, energy);
    gradient_a->x += slope * dx;
    gradient_a->y += slope * dy;
    gradient_a->z += slope * dz;
    gradient_b->x -= slope * dx;
    gradient_b->y -= slope * dy;
    gradient_b->z -= slope * dz;
}
