/* Making a problem from loaded libraries: instances and extensions, the bounds, and the prior. */
#pragma once

#include "problem/library.h"
#include "problem/prior.h"
#include "problem/setup.h"

/* What a problem is made from. All of it must outlive the problem, whose memory comes from the
 * configuration's pool. */
typedef struct blueprint {
    config *config;
    const settings *settings;
    const library *plugin, *prior_library;
    services *shared;
} blueprint;

/* Fills `p` and its prior `source`, which start as {0}. Destroy them after a failure too.
 * `written_bounds` gets what bounds_make returns. */
bool instances_create(const blueprint *from, problem *p, prior *source,
                      const double **written_bounds, error *err);

void instances_destroy(const problem *p, const prior *source);
