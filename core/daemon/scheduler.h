/* Runs the queued jobs in the order of their ids, on no more threads than there are cores. */
#pragma once

#include "daemon/service.h"

/* Starts as {.service = ...}. */
typedef struct scheduler {
    const service *service;
    struct runner *running;
    int64_t busy_cores;
    uint64_t endings; /* grows whenever a job ends */
    double retry_due; /* after a fault of the disk or the system, on clock_now */
    bool troubled;
} scheduler;

/* Looks after the running jobs and starts what fits, or stops all if the service is stopping. */
void scheduler_tend(scheduler *s);

/* The job with that id and its progress as of now. Its id is 0 if there is none. */
bool scheduler_find(const scheduler *s, int64_t id, job *j, pool *memory, error *err);

/* Brings a job from the database up to date. */
void scheduler_add_progress(const scheduler *s, job *j);

/* For a job that has not ended. Once this returns it will not start again, but a running one takes
 * a moment to save. */
bool scheduler_cancel(scheduler *s, job *j, error *err);
