/* A ring's coupling, and the kernels of dynamics.h over all its blocks. */
#pragma once

#include "base/crew.h"
#include "clm/dynamics.h"
#include "problem/batch.h"

/* Sums over the ring of link_products. */
typedef struct ring_sums {
    double slope, absolute_slope, distance, gradient;
    double pull;
} ring_sums;

typedef struct ring {
    dynamics dynamics; /* its metric, weight and box are the owner's to set */
    const dynamics_kernels *kernels;
    size_t blocks;
    double *gamma;
    double *slope; /* of each link, after ring_measure */
    link_products *products;
    double *of_block;
    size_t *order; /* for the shuffler */
} ring;

void ring_init(ring *r, store *s, const problem *p, size_t members);

/* To no more members than it was made for. */
void ring_resize(ring *r, size_t members);

/* Fills `slope`, and returns the sums. */
ring_sums ring_measure(ring *r, const frame *at, crew *threads);

/* False if the new x is not finite. */
bool ring_combine(ring *r, const combination *c, const frame *to, crew *threads);

double ring_bend(ring *r, const frame *before, const frame *at, double time, double rtol,
                 double atol, crew *threads);

double ring_mean_gamma(const ring *r);
