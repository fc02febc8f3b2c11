/* The daemon's side of order.h: a child process, held to its limits. */
#pragma once

#include "daemon/service.h"
#include "daemon/transcript.h"

#include <sys/types.h>

/* A child that is within its limits needs a look this often, since its memory may be growing. */
#define CHILD_LOOK_SECONDS 0.02

typedef enum child_excess { WITHIN_LIMITS, OVER_SILENCE, OVER_TIME, OVER_MEMORY } child_excess;

typedef struct child {
    /* Given before the start. */
    allowance allowed;    /* its seconds are those of the search */
    double setup_seconds; /* that it may be silent, as it is before and after the search */
    transcript said;
    glimpse progress; /* and then kept current */

    pid_t pid;  /* 0 once it has ended */
    int status; /* as from wait */
    child_excess excess;
    bool asked_to_stop;
    bool glimpsed;         /* its search has begun */
    uint64_t nfev_resumed; /* from so many evaluations */
    double began;          /* on job_clock */
    double advanced;       /* on clock_now: its start, or when its count of calls last grew */

    const service *service;
    int order, answer, messages, glimpses, lifeline;
    double heard, kill_due, look_due; /* on clock_now */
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

/* Whether it ended by one of the signals with which users and the system end a process. */
bool child_was_killed(const child *c);

/* Whether it said that the system stands in its way, or never came as far as reading its order. */
bool child_was_hindered(const child *c);

/* What it printed on standard output, or NULL. The caller owns the reference. */
json_t *child_answer(const child *c);

/* Why it did not do its work, in a sentence. */
const char *child_reason(child *c, pool *memory);

void child_close(child *c);
