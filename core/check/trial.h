/* One call of any hook that a search makes from several threads, in a form that can be repeated. */
#pragma once

#include "check/checker.h"

typedef struct trial {
    hook which;
    const double *x;     /* a point; for the lanes, a block */
    const double *other; /* the second point of `same`, or parameters of smoothing, or NULL */
    bool coarse;         /* of the lanes */
    uint64_t stream;     /* the number of its random stream */
} trial;

/* The values that a trial of that hook gives: those that it returns, and the arrays that it fills.
 */
size_t trial_size(const checker *c, hook which);

/* With that worker's instance. `result` is aligned to 64 bytes. */
void trial_run(const checker *c, size_t worker, const trial *t, double *result);
