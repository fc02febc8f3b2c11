/* One run on many ranks. Rank 0 drives it as a lone process would, and lends packets to the others,
 * which only evaluate. Every rank calls one of these, which leaves MPI and gives its exit status.
 */
#pragma once

#include "process/drive.h"
#include "ranks/launch.h"

int ranks_drive(const launch *l, const task_request *request, const drive_options *options);

/* For a rank that has no request. Rank 0 reports the first such error, and ends all. */
int ranks_refuse(const launch *l, const error *err);
