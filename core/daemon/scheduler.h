/* Runs the queued jobs in the order of their ids, on no more threads than there are cores. */
#pragma once

#include "daemon/holds.h"
#include "daemon/service.h"

/* Starts as {.service = ...}. */
typedef struct scheduler {
    const service *service;
    struct runner *running;
    int64_t busy_cores;
    uint64_t endings; /* grows whenever a job ends or is removed */
    bool has_removed; /* a job, since the caller last cleared this */

    int64_t last_turn; /* every queued job up to this id is in `holds` */
    holds holds;
    error trouble;    /* of the disk or the system, which stops all jobs; or empty */
    double retry_due; /* after that, on clock_now */
} scheduler;

/* Looks after the running jobs and starts what fits, or stops all if the service is stopping. */
void scheduler_tend(scheduler *s);

/* Brings a job from the database up to date. */
void scheduler_add_news(const scheduler *s, job *j, pool *memory);

/* Saves a job that does not run and was queued again, or cancelled; or deletes it. Not durable. */
bool scheduler_update(scheduler *s, const job *j, error *err);
bool scheduler_remove(scheduler *s, int64_t id, error *err);

/* For a job that has not ended. Once this returns it will not start again, but a running one takes
 * a moment to save. Not durable. */
bool scheduler_cancel(scheduler *s, job *j, error *err);

/* Whether any job is taking that moment. */
bool scheduler_is_cancelling(const scheduler *s);

/* For one that has no running job. */
void scheduler_close(scheduler *s);
