/* What a user can do to a job. None of it is durable before database_sync. */
#pragma once

#include "daemon/scheduler.h"

/* For a retry. */
typedef struct change_terms {
    allowance allowed; /* NaN keeps the job's own */
    bool fresh;        /* from the beginning, and not from its checkpoint */
} change_terms;

typedef enum change_outcome {
    CHANGE_MADE,
    CHANGE_REFUSED, /* for the state that the job is in */
    CHANGE_FAILED   /* for the disk */
} change_outcome;

/* Leaves the job as it has become, or says in `err` why nothing was done. */
typedef change_outcome change(scheduler *s, job *j, const change_terms *terms, error *err);

change change_cancel, change_retry, change_remove;
