/* A ring's state in a few numbers, for the trace. */
#pragma once

#include "clm/ring.h"

/* The state of a ring. NaN throughout where no ring was running. */
typedef struct ring_view {
    double lowest, mean, highest; /* the members' energies */
    double spread;                /* root mean square of |x_i - x_{i+1}| */
    double gamma;                 /* mean over the ring */
    double eta;
} ring_view;

/* All but the spread. */
ring_view ring_view_of(const ring *r, const double *energy);

/* The root mean square of |x_i - x_{i+1}|. */
double ring_spread(const ring *r, const double *x);
