/* Whether a plugin keeps the contract of <clm/plugin.h>. */
#pragma once

#include "problem/task.h"

/* Tries the plugin in a child process, and prints a line for each check. A hook that takes over
 * `timeout` seconds counts as hung. Returns the exit status. */
int check_plugin(const task_request *request, double timeout);
