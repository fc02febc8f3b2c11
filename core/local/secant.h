/* Local minimization from energies alone, in few calls: BFGS with a full matrix, on differences.
 *
 * A fresh start first looks at the energy from afar, with central differences so wide that ripples
 * cancel. From then on an iteration costs n forward differences and a search along a line. Where
 * those fail, as on a kink, a staircase or rounding noise, the differences turn central and widen.
 *
 * Each lane is one minimization. All share one batch, in which they take the points that they need.
 *
 *     secant_start();  do evaluate the batch while (secant_step());  secant_result();
 */
#pragma once

#include "local/job.h"
#include "problem/batch.h"

/* Beyond this its matrices take too much memory. */
#define SECANT_MOST_VARIABLES 64

typedef struct secant secant;

static inline bool secant_serves(const problem *p)
{
    return !problem_has_gradient(p) && p->dimension <= SECANT_MOST_VARIABLES;
}

/* The most points that one lane asks for at once. */
static inline size_t secant_room(const problem *p) { return 2 * p->dimension; }

/* Lanes ask for points from `first` on, and set the batch's size. NULL if out of memory. */
secant *secant_create(store *s, const problem *p, batch *b, size_t first, size_t lanes);

/* `units` are the lengths in which the job's step and gamma are measured; 0 holds a variable. With
 * an `energy` that is not NaN, x is not evaluated again. */
void secant_start(secant *s, size_t lane, const descent_job *job, const double *units,
                  double energy);

/* Once the batch has been evaluated, and before any lane is stepped or started. */
void secant_next_batch(secant *s);

/* Digests the lane's points and asks for its next. False if it has ended. */
bool secant_step(secant *s, size_t lane);

/* Withdraws the lane's points. */
void secant_stop(secant *s, size_t lane);

/* Where it stands, at any time. An outcome is never DESCENT_CONVERGED: that takes a test. */
const double *secant_point(const secant *s, size_t lane);
double secant_energy(const secant *s, size_t lane);
descent_end secant_result(const secant *s, size_t lane);
