/* Taking the state folder, which has one daemon at a time. */
#pragma once

#include "base/error.h"
#include "base/pool.h"

/* A daemon that was killed a moment ago holds its lock and its socket until the kernel has cleared
 * it away. */
enum { CLAIM_TRIES = 50, CLAIM_PAUSE_MICROSECONDS = 10000 };

/* As mkdir -p, for this user alone. The path is absolute. */
bool claim_private_folder(const char *path, pool *memory);

/* Makes the folder if need be. Returns the descriptor that holds it, or -1. */
int claim_state(const char *state, error *err);
