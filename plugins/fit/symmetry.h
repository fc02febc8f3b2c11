/* Changes of the parameters that leave a model's curve as it is: turning some signs, swapping two
 * parts, shifting a phase. They are found by trying each on a few draws. */
#pragma once

#include "guess.h"
#include "probe.h"
#include "structure.h"

/* Starts as {0}. */
typedef struct symmetries {
    const model *model;
    const structure *structure;
    struct change *changes;
    size_t count;
    double periods[CLM_MAX_PARAMETERS]; /* 0 for none */
    /* Other values of the linear parameters make up for its sign, as for the slope of a step. */
    bool mirrored[CLM_MAX_PARAMETERS];
} symmetries;

/* False if out of memory. */
bool symmetries_find(symmetries *s, const model *m, const structure *form, guesser *g, probe *p,
                     clm_rng *rng);
void symmetries_free(symmetries *s);

/* Of the equal points, moves x to one that is inside the ranges and near the user's starts. Failing
 * those, signs are positive, phases are small, and parts are in ascending order. */
void symmetries_tidy(const symmetries *s, probe *p, double *x);
