/* The 24 noiseless BBOB functions, as defined by Hansen, Finck, Ros and Auger (INRIA RR-6829,
 * 2009). Instances follow the report's distributions, but are not COCO's own draws. */
#pragma once

#include "frame.h"

#define BBOB_FUNCTIONS 24
#define BBOB_HALF_WIDTH 5

typedef struct bbob_function {
    const struct bbob_definition *definition;
    size_t n;
    double *optimum; /* x_opt */
    frame r, q;      /* the report's rotations R and Q */
    double *stretch; /* the diagonal of Lambda */
    double *weights; /* of the squares in an ellipsoid */
    double *z;       /* scratch */
    size_t peak_count;
    double *peaks; /* Gallagher's: for each its log height, its rotated centre and its diagonal */
} bbob_function;

/* Function `number`, from 1, in n >= 2 variables. NULL if memory ran out. */
bbob_function *bbob_create(int number, size_t n, clm_rng *rng, clm_cpu cpu);
void bbob_destroy(bbob_function *f);

/* f(x) - f_opt. */
double bbob_excess(bbob_function *f, const double *x);
