/* Version 1 of the daemon's routes; docs/daemon.md defines them. */
#pragma once

#include "daemon/admission.h"
#include "daemon/scheduler.h"

/* Starts as {service, scheduler, admission}. */
typedef struct routes {
    const service *service;
    scheduler *scheduler;
    admission *admission;

    struct waiter *waiters; /* requests that wait for a job to end */
    size_t waiter_count;
    uint64_t endings_seen;
} routes;

/* An http_handler, whose owner is the routes. */
void routes_handle(void *owner, exchange *e);

/* Answers the waiters whose job has ended or whose time is up, or all of them. */
void routes_tend(routes *r, bool release_all);
