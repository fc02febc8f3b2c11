/* The list of jobs as a response that is written while it is sent, so that its length costs neither
 * memory nor other clients' time. */
#pragma once

#include "daemon/exchange.h"
#include "daemon/scheduler.h"
#include "daemon/selection.h"

/* NULL if out of memory. */
struct MHD_Response *listing_create(const scheduler *s, const selection *chosen);
