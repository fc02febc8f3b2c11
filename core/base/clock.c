#include "base/clock.h"

#include <math.h>
#include <time.h>

static double read_clock(clockid_t which)
{
    struct timespec now;
    clock_gettime(which, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double clock_now(void) { return read_clock(CLOCK_MONOTONIC); }

double clock_of_thread(void) { return read_clock(CLOCK_THREAD_CPUTIME_ID); }

bool halt_due(const halt *when)
{
    if (when->signal && atomic_load_explicit(when->signal, memory_order_relaxed))
        return true;
    return when->deadline < INFINITY && read_clock(CLOCK_MONOTONIC_COARSE) >= when->deadline;
}
