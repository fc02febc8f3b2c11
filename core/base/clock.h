/* Time, and the two reasons for which a run pauses: a deadline and a signal. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>

/* Seconds on a clock that never goes back. */
double clock_now(void);

/* Seconds that the calling thread has computed. */
double clock_of_thread(void);

typedef struct halt {
    double deadline;          /* on clock_now; INFINITY for none */
    const atomic_int *signal; /* nonzero asks for a pause; may be NULL */
} halt;

/* Cheap enough to ask before every call of a plugin. May be a few milliseconds late. */
bool halt_due(const halt *when);
