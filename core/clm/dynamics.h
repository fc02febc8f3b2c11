/* The ring of coupled local minimizers, equation (4) of Suykens, Vandewalle and De Moor (2001):
 *
 *     dx_i/dt      = -(eta / q) M grad U(x_i) + gamma_{i-1} (x_{i-1} - x_i)
 *                    - gamma_i (x_i - x_{i+1}) + lambda_{i-1} - lambda_i
 *     dlambda_i/dt = x_i - x_{i+1}                              for i = 0 .. q - 1, around a ring
 *
 * The paper's M is 1; self-scaling makes it the diagonal of the prior's variances.
 * dynamics_plain.c defines the kernels; dynamics_kernel.c is the same in vectors. Each works on one
 * block of members and only reads the others, so threads can share the blocks.
 */
#pragma once

#include <clm/plugin.h>

/* The ensemble at one moment, in lane-major blocks that have readable margins, as the store's do.
 * Lanes past the last member keep whatever point they were given. */
typedef struct frame {
    double *x, *lambda;
    double *g; /* grad U(x) */
} frame;

typedef struct dynamics {
    size_t dimension, members;
    double eta;
    const double *gamma;         /* of each member, padded to whole blocks */
    const double *metric;        /* M */
    const double *weight;        /* 1 / M, or 0 where M is */
    const double *lower, *upper; /* x is cut to this box; NULL for none */
} dynamics;

/* sum of share[k] * term[k], plus time * (the velocity at `at`). */
typedef struct combination {
    size_t terms; /* 1 or 3 */
    const frame *term[3];
    double share[3];
    const frame *at;
    double time;
} combination;

/* For the link from each member of a block to the next. */
typedef struct link_products {
    double slope[CLM_LANES];    /* <g_i - g_{i+1}, x_i - x_{i+1}> */
    double pull[CLM_LANES];     /* <g_i - g_{i+1}, lambda_i> */
    double distance[CLM_LANES]; /* <x_i - x_{i+1}, (x_i - x_{i+1}) / M> */
    double gradient[CLM_LANES]; /* <g_i, M g_i> */
} link_products;

typedef struct dynamics_kernels {
    /* Writes x and lambda of `to`, which is not `at`. Returns 0 if x is finite, else NaN. */
    double (*combine)(const dynamics *d, size_t block, const combination *c, const frame *to);

    /* How far a step of `time` from `at` differs from the way from `before` to `at`: the largest
     * entry, in units of atol sqrt(M) + rtol |value|. Infinite if any is not finite. */
    double (*bend)(const dynamics *d, size_t block, const frame *before, const frame *at,
                   double time, double rtol, double atol);

    /* Lanes past the last member get anything. */
    void (*products)(const dynamics *d, size_t block, const frame *at, link_products *out);

    /* For members that fly freely while the energy has the box from `lower` to `upper`: writes the
     * nearest points in it. */
    void (*confine)(const dynamics *d, size_t block, const double *x, const double *lower,
                    const double *upper, double *inside);

    /* Continues the gradient beyond that box: g += curvature (x - inside) / M. */
    void (*extend)(const dynamics *d, size_t block, const frame *at, const double *inside,
                   double curvature);
} dynamics_kernels;

extern const dynamics_kernels dynamics_kernels_plain;
extern const dynamics_kernels dynamics_kernels_portable;
extern const dynamics_kernels dynamics_kernels_avx2;
extern const dynamics_kernels dynamics_kernels_avx512;
