/* A job, as the database holds it and as clients see it. */
#pragma once

#include "base/pool.h"
#include "daemon/allowance.h"
#include "daemon/order.h"

#include <stdio.h>

/* How the reason begins if a job failed for that. */
#define JOB_OVER_TIME "ran past its time limit"

typedef enum job_state {
    JOB_QUEUED,
    JOB_RUNNING,
    JOB_DONE,
    JOB_FAILED,
    JOB_CANCELLED,
    JOB_STATE_COUNT
} job_state;

typedef struct job {
    int64_t id;
    job_state state;
    bool cancel_wanted; /* it is running, but will end as cancelled */
    const char *reason; /* why it failed, or NULL */

    const char *plugin, *seed;
    const char *label;  /* the INI file's name and the overrides */
    const char *folder; /* where it was submitted from, as it came in JSON; or NULL */
    int64_t threads;
    allowance allowed;

    int64_t starts;
    double submitted, started, ended; /* seconds since 1970, or NaN */
    glimpse progress;
    const char *waiting_for; /* what holds it up, other than its turn, or NULL; never stored */
} job;

const char *job_state_name(job_state state);

/* JOB_STATE_COUNT if there is none of that name. */
job_state job_state_named(const char *name);

static inline bool job_has_ended(const job *j) { return j->state >= JOB_DONE; }

static inline bool job_has_result(const job *j) { return job_has_ended(j) && j->progress.saved; }

bool job_ran_out_of_time(const job *j);

/* For the three times above. */
double job_clock(void);

/* The seconds from its first start to its end, or to now; NaN before that start. */
double job_elapsed(const job *j);

/* The folder that the job's run is saved in. */
const char *job_out(int64_t id, const char *state, pool *memory);

/* One JSON object, with no line break. */
void job_write_json(const job *j, const char *state, FILE *out);
