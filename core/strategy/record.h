/* The lowest point seen, converged or not. */
#pragma once

#include "problem/batch.h"

typedef struct record {
    double energy;
    uint64_t found_by;
    double *x;
} record;

void record_init(record *r, store *s, const char *name, size_t dimension);

/* Lowers it to the lowest of the first `points` of an evaluated batch, if that is lower. */
void record_lowest(record *r, const batch *b, size_t points);
