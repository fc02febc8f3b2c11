/* The lowest point seen, converged or not. */
#pragma once

#include "problem/batch.h"

typedef struct record {
    double energy;
    uint64_t found_by;
    double *x;
    double *extra; /* whatever else belongs to the point, such as its constraints' values */
    size_t dimension, extras;
} record;

/* Of a problem with constraints. Without, both stay empty. */
typedef struct compliance {
    /* Its energy is the largest violation. The extras are the values, and the true energy. */
    record nearest;
    /* The lowest tested minimum. The extras are the values, the multipliers, and its accuracy. */
    record proven;
} compliance;

void compliance_init(compliance *c, store *s, const problem *p);

void record_init(record *r, store *s, const char *name, size_t dimension);

void record_init_with(record *r, store *s, const char *name, size_t dimension, size_t extras);

/* Leaves the extras as they are. */
void record_set(record *r, double energy, const double *x, uint64_t found_by);

/* Copies all of `from`, which has its sizes, if that is lower. */
void record_lower(record *r, const record *from);

/* Lowers it to the lowest of the first `points` of an evaluated batch, if that is lower. */
void record_lowest(record *r, const batch *b, size_t points);
