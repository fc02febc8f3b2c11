/* Files of points, for the file prior and for `clmhost eval`. */
#pragma once

#include "base/error.h"
#include "problem/problem.h"

#include <stdio.h>

#define POINTS_MAX_BYTES ((size_t)1 << 32)

/* In a run's folder: the points that it started from, if they came from that folder. */
#define GIVEN_POINTS_FILE "given_points.csv"

typedef struct points {
    size_t count; /* at least 1 */
    double *x;    /* finite, one point after another; the caller frees it */
} points;

/* Reads the plugin's own format, a table with a point to a row, a result.json (its minima, the
 * best first), or a run's folder (the best point, then the last ensemble). After a failure there
 * is nothing to free. */
bool points_read(const problem *p, const char *path, points *found, error *err);

/* As a table with a point to a row, which reads back exactly. */
void points_write(const double *x, size_t count, size_t dimension, FILE *out);
