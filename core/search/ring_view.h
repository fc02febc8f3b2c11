/* A ring's state in a few numbers, for the trace. */
#pragma once

#include "clm/ring.h"
#include "search/result.h"

/* All but the spread. */
ring_view ring_view_of(const ring *r, const double *energy);

/* The root mean square of |x_i - x_{i+1}|. */
double ring_spread(const ring *r, const double *x);
