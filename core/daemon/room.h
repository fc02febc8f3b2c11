/* Free space in the state folder. The database cannot tell that there is none: its log reuses the
 * space that it has. */
#pragma once

#include "base/error.h"

/* Whether a job could be saved now. If so, also sets a reserve aside unless there is one. */
bool room_check(const char *state, error *err);

/* Gives the reserve up, in two parts, so that the database can be opened and changed on a full
 * disk. */
void room_release_reserve(const char *state);
