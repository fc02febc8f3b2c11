/* The arithmetic of L-BFGS on one block of lanes. descent_plain.c defines it; descent_kernel.c is
 * the same in vectors. Arrays named for a point are dimension x CLM_LANES. */
#pragma once

#include <clm/plugin.h>

#define MAX_PAIRS 12
/* A variable that meets its bound within this share of its step is only sent that far. Otherwise
 * the slope along the direction would count a fall that no trial can deliver. */
#define BLOCKED 0.01
/* No entry of the metric grows by more than the inverse of this at once. */
#define LEAST_DIVISOR 0.2

typedef struct descent_block {
    size_t dimension, pairs;
    size_t lanes;  /* the lanes from this one on are idle, and a kernel may pass them over */
    double *x, *g; /* the last accepted point */
    double *trial_x, *trial_g; /* the point just evaluated */
    double *direction;
    double *s, *y;               /* `pairs` points each: steps, and changes of the gradient */
    double *rho;                 /* pairs x CLM_LANES: 1 / <s, y>, or 0 for an unused pair */
    double *metric;              /* a point: the first inverse Hessian is gamma * metric */
    const double *weight;        /* for lengths, as in shape.h */
    const double *lower, *upper; /* NULL without bounds */
} descent_block;

typedef struct step_products {
    double sy[CLM_LANES];
    double yy[CLM_LANES]; /* <y, metric y> */
    double gs[CLM_LANES];
    double ss[CLM_LANES]; /* <s, weight s> */
} step_products;

typedef struct direction_products {
    double gd[CLM_LANES];
    double dd[CLM_LANES]; /* <d, weight d> */
} direction_products;

typedef struct descent_kernels {
    /* Writes the step to the trial point as pair `newest`. A variable that stayed on its bound gets
     * y = 0, so the pairs describe the Hessian of the free variables. */
    void (*measure)(const descent_block *b, size_t newest, step_products *out);

    /* Moves the lanes whose `accept` is nonzero to their trial point, and finds the next direction
     * by the two-loop recursion (Nocedal, 1980). A variable that a scaled gradient step would carry
     * out of the box heads for its bound and is left out of the recursion (Bertsekas, 1982). */
    void (*direct)(const descent_block *b, size_t newest, const double *accept, const double *gamma,
                   direction_products *out);

    /* Fits the metric to pair `newest`, whose <y, metric y> is `yy`, in the lanes where that is not
     * 0. This is the diagonal update of Gilbert and Lemarechal (1989): each entry is divided by
     * 1 + (its share of <y, metric y>) - (its share of <s, s / metric>). */
    void (*learn)(const descent_block *b, size_t newest, const double *yy);

    /* trial_x = x + length * direction, cut to the box; x itself where length is 0. */
    void (*move)(const descent_block *b, const double *length);
} descent_kernels;

extern const descent_kernels descent_kernels_plain;
extern const descent_kernels descent_kernels_portable;
extern const descent_kernels descent_kernels_avx2;
extern const descent_kernels descent_kernels_avx512;
