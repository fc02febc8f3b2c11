/* Whose fault it is that a job's process has ended. A job fails only through its own. */
#pragma once

#include "daemon/child.h"

typedef enum verdict {
    VERDICT_DONE,
    VERDICT_STOPPED,  /* as the daemon asked */
    VERDICT_TROUBLE,  /* the machine's fault: the job waits for as long as that lasts */
    VERDICT_DOUBTFUL, /* a kill, for one: the job's own fault only if it keeps happening */
    VERDICT_OWN_FAULT
} verdict;

/* `cause` gets a sentence on why, unless the job is done. */
verdict verdict_on(child *ended, const job *j, const char **cause, pool *memory);
