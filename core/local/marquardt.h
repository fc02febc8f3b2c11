/* Bounded Levenberg-Marquardt on several points at once, with More's scaling and Nielsen's rule for
 * the damping.
 *
 * Variables in which the residuals are linear are not damped, and are solved for again at each
 * trial before it is judged. That is Golub and Pereyra's variable projection, in Kaufman's form.
 *
 *     marquardt_start() idle lanes;  evaluate the batch;  marquardt_step();  marquardt_take();  ...
 */
#pragma once

#include "local/descent.h"

typedef struct marquardt marquardt;

typedef struct marquardt_job {
    const double *x; /* finite, and inside the bounds */
    double damping;  /* at first, as a share of the diagonal of J'J */
    /* Gives up once some steps have gained less than `haste` times the height above `bar`. */
    double bar, haste;
    bool glance;  /* only tells the energy there, with the linear variables solved for */
    bool sampled; /* on a sample of the residuals, whose energies are not the true ones */
    bool finish;  /* goes on to the last digits of x, which the energy is too coarse to show */
} marquardt_job;

/* NULL if out of memory. */
marquardt *marquardt_create(store *s, const problem *p, const shape *sh, size_t lanes);
batch *marquardt_batch(marquardt *m);

bool marquardt_idle(const marquardt *m, size_t index);
void marquardt_start(marquardt *m, size_t index, const marquardt_job *job);

/* Gives a busy lane another bar. */
void marquardt_set_bar(marquardt *m, size_t index, double bar);

/* Digests the evaluated batch and asks for the next. `self` is the caller's plugin instance. */
void marquardt_step(marquardt *m, void *self);

/* As descent_take. No outcome is untested or a runaway. */
bool marquardt_take(marquardt *m, size_t index, descent_end *end, double *x);

/* Straight after marquardt_take, of a point with a finite energy that was no glance. A width is how
 * far a variable can go, with the others following, before the energy is clearly higher. */
void marquardt_widths(marquardt *m, size_t index, double *widths);
const double *marquardt_factor(const marquardt *m, size_t index);
