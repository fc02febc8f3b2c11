/* Rank 0: checks that the others have loaded the same task, and lends them packets as they become
 * free. Its own threads take from the same queue. */
#pragma once

#include "process/drive.h"
#include "ranks/launch.h"

/* Drives the run, and gives its exit status. With a NULL request it only dismisses the others. */
int lead(const launch *l, const task_request *request, const drive_options *options);
