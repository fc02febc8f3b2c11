/* Two ways to choose the step size eta. */
#pragma once

#include "clm/ring.h"

/* The paper's law, equation (9): the eta for which d(<U> - U*)/dt = -alpha (<U> - U*).
 *
 *     eta = (q sum <g_i, h_i> + q alpha (sum U_i - q U*)) / sum <g_i, g_i>
 *
 * h_i is the coupling's part of dx_i/dt, and `excess` is <U> - U*. The ring has been measured and
 * its gamma set. The result has no bounds yet, and is NaN where every gradient is 0. */
double eta_for_decay(const ring *r, const ring_sums *sums, double alpha, double excess);

/* Running sums for kappa, the curvature that the ring feels between its members: that of the energy
 * smoothed over their spread. With eta = q rate / kappa the ring's centre nears the minimum of that
 * smoothed energy as exp(-rate t), whatever the units of the energy. */
typedef struct curvature {
    double slope, absolute_slope, distance;
} curvature;

/* Kappa, or 0 while there is none. */
double curvature_value(const curvature *c);
/* The same after taking in one more measurement. */
double curvature_update(curvature *c, const ring_sums *sums);

/* Ripples heat the ring's swings, the more so the longer its steps. This is the least kappa at
 * which the swings stay near `width`, in the metric, when a step takes the centre the share `gain`
 * of its way. `values` is the number of members times that of free variables. */
double curvature_for_width(const ring_sums *sums, size_t values, double gain, double width);
