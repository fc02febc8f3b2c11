/* Copies of the files that jobs name, so that a later edit changes no job. Jobs that name files
 * with the same contents share one copy. */
#pragma once

#include "base/error.h"
#include "base/pool.h"

/* Copies a file, or the points in an earlier run's folder, to the disk under `state`. Returns the
 * copy's path from there, or `path` itself if it is too large to copy. */
const char *inputs_keep(const char *state, const char *path, pool *memory, error *err);
