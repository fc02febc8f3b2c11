/* Test functions as a user would write them in a plugin. Each fills g and returns the value. */
#pragma once

#include <stddef.h>

typedef double plain_function(size_t n, const double *x, double *g);
plain_function rosenbrock, sphere, rastrigin, ackley, lennard_jones;
