/* One start of a job, from its process's beginning to the state that the job is left in. */
#pragma once

#include "daemon/child.h"
#include "daemon/holds.h"

typedef struct runner {
    struct runner *next;
    job job, queued; /* as it is, and as it was before this start */
    child child;
    int64_t cores;
    pool memory; /* holds the runner too */
} runner;

/* For the queued job with the lowest id above `after`. The job's id is 0 if there is none. */
runner *runner_create(const service *s, int64_t after, error *err);

bool runner_launch(runner *r, const service *s, error *err);

/* Once the child has ended: sets the job's state, and holds it if it is to run again. */
void runner_settle(runner *r, holds *h);

void runner_free(runner *r);
