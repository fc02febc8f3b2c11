/* From a submission to the settings of a job, with the seed drawn and the files copied. */
#pragma once

#include "problem/task.h"

#include <jansson.h>

/* Checks a submission as the command line would, and prints the job that it stands for. `request`
 * comes with the plugin folders. */
int worker_check(const json_t *submission, const char *state, task_request *request);
