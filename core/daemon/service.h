/* What all parts of a running daemon share. It has one thread, which waits only in server.c. */
#pragma once

#include "daemon/database.h"

#include <jansson.h>

typedef struct service {
    const char *program;    /* clmhost itself, which the children run */
    const char *state;      /* absolute */
    json_t *plugin_folders; /* bytes, which need not be UTF-8 */
    bool allow_commands;
    int64_t cores, queue_limit;
    allowance allowed;    /* for a job that names no limit */
    double setup_seconds; /* that a job with a shorter time limit may take to set up */
    double grace;         /* seconds from asking a job to stop until it is killed */

    database *jobs;
    int wake;      /* an epoll set: input on any of its descriptors ends the wait */
    bool stopping; /* no job is taken or started any more */
} service;

/* Adds the descriptor to `wake`, until service_forget closes it and sets it to -1. */
void service_watch(const service *s, int descriptor);
/* The same, but each new input ends only one wait, whether or not it is taken. */
void service_watch_arrivals(const service *s, int descriptor);
void service_forget(const service *s, int *descriptor);
