/* Choosing gamma, eta and Delta T for one interval of the paper's method.
 *
 * Values that the user gave are used exactly. Those left out are scaled to the problem, so that
 * over a round the ring's swings die down and its centre settles, whatever the units.
 */
#pragma once

#include "clm/step_size.h"
#include "problem/shape.h"

/* The ring's modes have frequencies up to 2, so this time turns the fastest by 0.6 radians. */
#define NATURAL_INTERVAL 0.31622776601683794
/* gamma_max / gamma_min, as the paper advises. */
#define GAMMA_RATIO 10.0

/* Fills in the intervals, their length and the bounds of gamma, where they were left out. Later
 * rounds get more intervals. */
phase_settings phase_completed(const phase_settings *given, uint64_t round);

/* Whether eta is wholly left to the search, which then also scales each variable by its prior. */
bool phase_is_self_scaled(const phase_settings *given);

/* Sets the ring's gamma by the linear program, or all to the middle of the range without it. */
void couple(ring *r, double gamma_min, double gamma_max, bool with_lp);

/* Sets gamma and eta for the interval that starts from a measured ring. `p` is completed. */
void plan_interval(ring *r, const phase_settings *p, const ring_sums *sums, const double *energy,
                   curvature *felt, bool with_lp);

/* Lowers a self-scaled eta that would make the ring stiff, judging by the integrator's steps in the
 * last interval and the eta that it had. The curvature felt between members can be far below that
 * around each, as in a neural network. */
void ease_stiffness(ring *r, const phase_settings *p, double last_eta, uint64_t steps);
