/* The child's side of order.h. Only here does a plugin load, never in the daemon. */
#pragma once

#include "problem/task.h"

#include <jansson.h>

/* Does the order on standard input, and returns the exit status. */
int worker_main(void);

/* Checks a submission as the command line would, and prints the job that it stands for. `request`
 * comes with the plugin folders. */
int worker_check(const json_t *submission, const char *state, task_request *request);
