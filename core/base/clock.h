/* Time, and the two reasons for which a run pauses: a deadline and a signal. */
#pragma once

#include <math.h>
#include <stdatomic.h>
#include <stdbool.h>

/* Seconds on a clock that never goes back. */
double clock_now(void);

/* Seconds that the calling thread has computed. */
double clock_of_thread(void);

/* The bits of a halt's signal. */
enum { HALT_PAUSE = 1, HALT_STOP = 2 };

typedef struct halt {
    double deadline;          /* on clock_now; INFINITY for none */
    const atomic_int *signal; /* nonzero asks for a pause; may be NULL */
} halt;

/* Cheap enough to ask before every call of a plugin. May be a few milliseconds late. */
bool halt_due(const halt *when);

/* Whether the call that has just given this energy must be made again if the run goes on. What
 * stops a run, such as Ctrl-C or an exception, may be the very reason why the call gave NaN. */
static inline bool halt_spoils(const halt *when, double energy)
{
    return isnan(energy) && when->signal && (*when->signal & HALT_STOP);
}
