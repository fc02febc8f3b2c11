/* The pair potentials of potential.c over a vector of distances, in either precision.
 *
 * Define PAIR_SINGLE before including this for floats. A `pack` fills one register.
 */
#pragma once

#include "potential.h"

#include <clm/simd.h>
#include <math.h>

#ifdef PAIR_SINGLE
typedef float real;
typedef int32_t real_bits;
enum { MANTISSA_BITS = 23, EXPONENT_BIAS = 127, EXP_DEGREE = 6 };
#define REAL_SQRT sqrtf
#else
typedef double real;
typedef int64_t real_bits;
enum { MANTISSA_BITS = 52, EXPONENT_BIAS = 1023, EXP_DEGREE = 13 };
#define REAL_SQRT sqrt
#endif

typedef real pack __attribute__((vector_size(sizeof(clm_vec))));
typedef real_bits pack_mask __attribute__((vector_size(sizeof(clm_vec))));
enum { PACK_WIDTH = sizeof(pack) / sizeof(real) };

/* For functions whose `form` must be a constant, so that each form gets a loop of its own. */
#define SPECIALISED static inline __attribute__((always_inline))

/* Calls `function(form, ...)` with the form as a constant. */
#define FOR_FORM(form, function, ...)                                                              \
    ((form) == PAIR_LENNARD_JONES ? function(PAIR_LENNARD_JONES, __VA_ARGS__)                      \
     : (form) == PAIR_MORSE       ? function(PAIR_MORSE, __VA_ARGS__)                              \
                                  : function(PAIR_SHIFTED, __VA_ARGS__))

/* A potential's numbers in the working precision. */
typedef struct pair_constants {
    real mu, nu, rho;
    unsigned whole_nu; /* 0 if nu is no integer */
    /* pair_terms leaves out these factors, so that they are applied once to each sum. */
    real energy_scale, slope_scale;
} pair_constants;

static inline pair_constants pair_constants_of(const potential *p)
{
    pair_constants c = {.mu = (real)p->mu, .nu = (real)p->nu, .rho = (real)p->rho};
    c.whole_nu = p->nu == (unsigned)p->nu ? (unsigned)p->nu : 0;
    c.energy_scale = p->form == PAIR_MORSE ? 1 : 4;
    c.slope_scale = p->form == PAIR_MORSE ? -2 * c.rho : p->form == PAIR_SHIFTED ? -8 * c.nu : -48;
    return c;
}

static inline pack pack_splat(real value)
{
    const pack zero = {0};
    return value - zero;
}

static inline pack pack_select(pack_mask where, pack yes, pack no)
{
    return (pack)(((pack_mask)yes & where) | ((pack_mask)no & ~where));
}

static inline pack pack_sqrt(pack v)
{
    for (int k = 0; k < PACK_WIDTH; k++)
        v[k] = REAL_SQRT(v[k]);
    return v;
}

/* e^v for v below 80, as 2^n times a Taylor series. A library's vector exp would be a call, which
 * spills every accumulator of the pair loop. */
static inline pack pack_exp(pack v)
{
    static const double series[] = {1.0,
                                    1.0,
                                    1.0 / 2,
                                    1.0 / 6,
                                    1.0 / 24,
                                    1.0 / 120,
                                    1.0 / 720,
                                    1.0 / 5040,
                                    1.0 / 40320,
                                    1.0 / 362880,
                                    1.0 / 3628800,
                                    1.0 / 39916800,
                                    1.0 / 479001600,
                                    1.0 / 6227020800};
    /* Far below rounding beside a bond, yet high enough to keep slow subnormals out of the sums. */
    const pack lowest = pack_splat(-60);
    /* Adding this rounds to an integer, and leaves that in the low bits. */
    const real rounder = (real)(3LL << (MANTISSA_BITS - 1)) + EXPONENT_BIAS;
    const real ln2_high = (real)0.693359375, ln2_low = (real)-2.1219444005469058e-4;

    v = pack_select(v < lowest, lowest, v);
    const pack shifted = v * (real)M_LOG2E + rounder;
    const pack n = shifted - rounder;
    const pack rest = v - n * ln2_high - n * ln2_low;
    pack sum = pack_splat((real)series[EXP_DEGREE]);
#pragma GCC unroll 16
    for (int k = EXP_DEGREE - 1; k >= 0; k--)
        sum = sum * rest + (real)series[k];
    return sum * (pack)((pack_mask)shifted << MANTISSA_BITS);
}

static inline pack pack_power(pack base, const pair_constants *c)
{
    if (c->whole_nu == 0) {
        for (int k = 0; k < PACK_WIDTH; k++)
            base[k] = (real)pow(base[k], c->nu);
        return base;
    }
    pack power = c->whole_nu & 1 ? base : pack_splat(1);
    for (unsigned bits = c->whole_nu >> 1; bits; bits >>= 1) {
        base *= base;
        if (bits & 1)
            power *= base;
    }
    return power;
}

/* Adds the energy of pairs at squared distances r2 to `energy`, and returns (dE/dr) / r, both
 * without their scales. */
SPECIALISED pack pair_terms(pair_form form, const pair_constants *c, pack r2, pack *energy)
{
    if (form == PAIR_LENNARD_JONES) {
        const pack inverse = 1 / r2;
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
    const pack power = pack_power(r * inverse, c);
    *energy += power * (power - 1);
    return power * inverse * (power - (real)0.5);
}

/* Three packs: positions, or their gradients. */
typedef struct triple {
    pack x, y, z;
} triple;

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
