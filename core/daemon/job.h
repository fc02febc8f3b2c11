/* A job, as the database holds it and as clients see it. */
#pragma once

#include "base/pool.h"
#include "daemon/allowance.h"
#include "daemon/order.h"

#include <stdio.h>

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
    const char
        *label; /* the INI file's name and the overrides, to tell the jobs of a sweep apart */
    const char *folder; /* where it was submitted from, or NULL */
    int64_t threads;
    allowance allowed;

    int64_t starts;
    double submitted, started, ended; /* seconds since 1970, or NaN */
    glimpse progress;
} job;

const char *job_state_name(job_state state);

/* JOB_STATE_COUNT if there is none of that name. */
job_state job_state_named(const char *name);

static inline bool job_has_ended(const job *j) { return j->state >= JOB_DONE; }

/* For the three times above. */
double job_clock(void);

/* The folder that the job's run is saved in. */
const char *job_out(int64_t id, const char *state, pool *memory);

/* One JSON object, with no line break. */
void job_write_json(const job *j, const char *state, FILE *out);
