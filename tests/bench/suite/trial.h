/* One run of a peer on a plugin: the same counting, stopping and timing for all of them.
 *
 * A peer sees each variable scaled so that all sides of the box are equally long, since clmhost
 * too is told the variables' scales. A cube stays as it is. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct trial {
    /* suite_peers.py mirrors these fields. */
    size_t dimension;
    double *lower, *upper;
    double target, tolerance;
    uint64_t max_calls;
    double max_seconds;
    uint64_t calls;
    double seconds, best;
    bool over;

    struct trial_state *state;
} trial;

/* Loads the plugin as clmhost would, under `--set` for each of `sets`. It needs finite bounds. The
 * caller then fills in the target and the limits. NULL on failure, with the reason on standard
 * error. */
trial *trial_open(const char *plugin, size_t set_count, const char *const *sets);
void trial_close(trial *t);

/* Starts the clock. */
void trial_start(trial *t);

/* The energy at the point of the box nearest to u, with its gradient unless g is NULL. Where there
 * is none it gives a huge value, which every peer copes with. Sets `over` at the first call that
 * reaches the target or a limit; later calls are ignored. */
double trial_call(trial *t, const double *u, double *g);

/* The gradient at the last point, for a peer that asks for it apart. Not counted again. */
void trial_gradient(trial *t, double *g);

/* Calls the gradient hook for that long, and returns the mean time of a call. */
double trial_time_call(trial *t, double seconds);
