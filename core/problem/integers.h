/* Variables that take whole numbers only: the plugin's own, and those of `integer` in [bounds]. */
#pragma once

#include "config/config.h"
#include "problem/batch.h"

#include <math.h>

/* Sets the integers of a problem that has its first instance and its names. */
bool integers_read(problem *p, const config *c, error *err);

/* Never -0, so that equal points have equal bits. */
static inline double nearest_whole(double x) { return round(x) + 0.0; }

/* A point inside the bounds stays there, since they are whole too. */
void integers_round(const problem *p, double *x);

/* The same in place, for every point of the batch that the plugin will see. */
void integers_round_batch(const problem *p, batch *b);

/* Sets a point's derivatives by integer variables to 0. */
void integers_clear_slopes(const problem *p, batch *b, size_t point);
