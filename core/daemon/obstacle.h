/* Why a job that passed its check could not be set up, if the cause lies outside the job. */
#pragma once

#include "problem/task.h"

/* True, with the cause in `err`, if the job's plugin or prior cannot be loaded now, as during an
 * upgrade; or if the checkpoint in the folder `out` cannot be read. That is then set aside, since
 * a fresh start leads to the same result. */
bool obstacle_find(const task_request *job, const char *out, error *err);
