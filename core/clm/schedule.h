/* The linear program for gamma, equation (8) of the paper: the fastest fall of the mean energy.
 *
 * The part of d<U>/dt that depends on gamma is -(1/q) sum gamma_i slope_i, where
 * slope_i = <g_i - g_{i+1}, x_i - x_{i+1}>. It is minimized over lowest <= gamma_i <= highest.
 */
#pragma once

#include <stddef.h>

/* Any slope will do, finite or not. 0 <= lowest <= highest, both finite. Safe on any thread. */
void schedule_gamma(size_t members, const double *slope, double lowest, double highest,
                    double *gamma);
