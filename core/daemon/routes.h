/* Version 1 of the daemon's routes; docs/daemon.md defines them. */
#pragma once

#include "daemon/request.h"

/* Starts as {scheduler, admission}. */
typedef struct routes {
    scheduler *scheduler;
    admission *admission;

    request *open; /* those that have no answer yet */
    size_t open_count;
    uint64_t endings_seen;
} routes;

/* An http_handler, whose owner is the routes. */
void routes_handle(void *owner, exchange *e);

/* Works on the open requests, and ends all waits if `hurry`. True if one of them has more work to
 * do at once. */
bool routes_tend(routes *r, bool hurry);
