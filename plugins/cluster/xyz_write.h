/* A run's best.xyz and minima.xyz, in extended XYZ. */
#pragma once

#include "roster.h"

#include <clm/plugin.h>

/* The places of the moving atoms at a point. They last until the next call. */
typedef const double *atoms_at(void *self, const double *x);

/* `locate` is NULL where a point is those places. A point has `dimension` numbers. */
void xyz_write(const roster *r, atoms_at *locate, void *self, size_t dimension,
               const clm_outcome *outcome, clm_sink *sink);
