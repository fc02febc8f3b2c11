/* A rank other than 0: each of its threads takes the oldest question and answers it. */
#pragma once

#include "problem/task.h"
#include "ranks/launch.h"

/* Serves until rank 0 says farewell. With a NULL request it only passes `refusal` on. */
int assist(const launch *l, const task_request *request, const error *refusal);
