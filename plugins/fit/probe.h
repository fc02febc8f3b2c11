/* A model on a few rows, to tell whether two sets of parameters make one curve. Half of the rows
 * lie between those of the data, where an alias of a wave differs from the wave. */
#pragma once

#include "model.h"

#define PROBE_ROWS STRIP_ROWS

/* Room for one thread. */
typedef struct probe {
    const model *model;
    const double *columns[MAX_COLUMNS];
    double *inputs, *frame;
    /* Two readings: the residuals, and then their derivatives by each parameter. */
    double *readings[2];
    double *overlaps; /* a square, for probe_match */
} probe;

/* False if out of memory. Free it either way. */
bool probe_init(probe *p, const model *m, clm_rng *rng);
void probe_free(probe *p);

void probe_read(probe *p, size_t which, const double *x);

/* Sets the linear parameters of x so that its curve is nearest to that of the first reading, and
 * takes the second reading there. */
void probe_match(probe *p, const clm_parameter *parameters, double *x);

/* Whether the two readings have the same residuals, to that share of the largest. */
bool probe_agrees(const probe *p, double tolerance);

/* Whether the first one's derivatives by a parameter are, but for their sign, the second one's by
 * another. False if they are all 0, which shows nothing. */
bool probe_slopes_agree(const probe *p, size_t first, size_t second, double tolerance);
