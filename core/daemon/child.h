/* The daemon's side of order.h: a child process, held to its limits. */
#pragma once

#include "daemon/service.h"
#include "daemon/transcript.h"

#include <sys/types.h>

/* A child that is within its limits needs a look this often, since its memory may be growing. */
#define CHILD_LOOK_SECONDS 0.02

typedef enum child_excess { WITHIN_LIMITS, OVER_TIME, OVER_MEMORY } child_excess;

typedef struct child {
    /* Given before the start. */
    allowance allowed;
    transcript said;
    glimpse progress; /* and then kept current */

    pid_t pid;  /* 0 once it has ended */
    int status; /* as from wait */
    child_excess excess;
    bool asked_to_stop;

    const service *service;
    int answer, messages, glimpses, lifeline;
    bool glimpsed;
    double deadline, kill_due, look_due; /* on clock_now */
} child;

/* Starts a child on a "job" or a "submission", and takes the reference to `subject`. After a
 * failure there is nothing to close. */
bool child_start(child *c, const service *s, const char *kind, json_t *subject, error *err);

/* Takes its news and enforces its limits, without waiting. False once it has ended, and every
 * program that it started has been killed. */
bool child_tend(child *c);

/* Asks it to save and end. It is killed if it has not after `grace` seconds. */
void child_stop(child *c, double grace);

/* For one that has ended: its exit status, or -1 if a signal killed it. */
int child_exit_status(const child *c);

/* What it printed on standard output, or NULL. The caller owns the reference. */
json_t *child_answer(const child *c);

/* Why it did not do its work, in a sentence. */
const char *child_reason(child *c, pool *memory);

void child_close(child *c);
