/* The adaptive Runge-Kutta pair 3(2) of Bogacki and Shampine (1989), on the ring.
 *
 * It calls no plugin. It asks for a batch, and is resumed once that has been evaluated.
 */
#pragma once

#include "clm/ring.h"

typedef struct integrator {
    ring *ring;
    /* Two frames take turns as a step's start and end; the other two are its inner stages. */
    batch batches[4];
    double *lambda[4];
    uint64_t start; /* which frame is the present state */
    uint64_t stage; /* being evaluated: 1 to 3, or 0 between intervals */
    uint64_t attempts;
    double left;   /* of the interval */
    double step;   /* that the error would allow; 0 before the first */
    double trying; /* the step under way */
    double rtol, atol;
} integrator;

typedef enum integrator_status {
    INTEGRATOR_ASKS,  /* evaluate integrator_batch, then resume */
    INTEGRATOR_DONE,  /* the interval is over */
    INTEGRATOR_STUCK, /* no step works, or too many are needed; the state is the last good one */
} integrator_status;

void integrator_init(integrator *in, store *s, const problem *p, ring *r);

/* The present state. Between intervals its owner may change it, and must leave it evaluated. */
frame integrator_state(const integrator *in);
batch *integrator_state_batch(integrator *in);

/* What is being asked for; the state's batch between intervals. */
batch *integrator_batch(integrator *in);

/* Starts an interval of that length, with the ring's gamma and eta. */
integrator_status integrator_begin(integrator *in, double interval, crew *threads);
integrator_status integrator_resume(integrator *in, crew *threads);
