/* The list of jobs as a response that is written while it is sent, so that its length costs neither
 * memory nor other clients' time. */
#pragma once

#include "daemon/exchange.h"
#include "daemon/scheduler.h"

/* The jobs in that state or, for JOB_STATE_COUNT, all. NULL if out of memory. */
struct MHD_Response *listing_create(const scheduler *s, job_state state);
