/* The search of a noisy energy.
 *
 * An evolution strategy is kept just wide enough for its ranks to tell more than the noise, and its
 * mean is averaged over the generations. From time to time that average is measured by fresh calls.
 * No call that chose a point has a part in its estimate, so the estimate is no lucky draw.
 */
#pragma once

#include "strategy/gaussian.h"
#include "strategy/strategy.h"

typedef struct averaging {
    gaussian *gaussian;
    batch *points; /* with room for one more than the gaussian asks for */
    double *average, *candidate;
    struct {
        uint64_t runs, calls, run_calls;
        uint64_t settled; /* generations since the noise began to matter */
        uint64_t twin;    /* from 1: the place of a second call at the first point */
        uint64_t measuring, asked, wanted, due, ready;
        /* `runs` and `run_calls` when the candidate was taken, and the answer in force. */
        uint64_t candidate_run, candidate_calls, measured_run, measured_calls;
    } at;
    struct {
        double size;
        double noise, spread;        /* running means of variances */
        double count, mean, squares; /* of the candidate's energies */
    } is;
} averaging;

void averaging_init(averaging *a, store *s, gaussian *g, batch *points);

/* Digests the batch, if it had asked for one, and asks for the next. */
void averaging_step(averaging *a, const context *c);

/* Between turns: puts a finished measurement into the world's estimate, unless that is better. */
void averaging_teach(averaging *a, world *w);
