/* A thread that acts for the driver while the driver is held up in the plugin.
 *
 * It says what the process waits for once the time limit has passed or a signal has asked for the
 * end. It keeps the watcher informed, and saves and prints the best point if a call does not
 * return. It acts only between vigil_leave and vigil_return, so the two never act at once. */
#pragma once

#include "process/progress.h"
#include "run/run.h"

#include <pthread.h>
#include <semaphore.h>

typedef struct vigil_orders {
    run *run;
    const char *plugin;
    progress *progress;
    bool quiet;
    void (*watcher)(const result *so_far, bool saved); /* may be NULL */
    /* Prints the outcome of an interrupted run. With `last`, the process ends next. */
    void (*print)(void *driver, const outcome *o, bool saved, bool last);
    void *driver;
} vigil_orders;

/* Where the driver is. Only in the search is there a best point to look for. */
typedef enum errand { ERRAND_NONE, ERRAND_SET_UP, ERRAND_SEARCH, ERRAND_RESULT } errand;

typedef struct vigil {
    vigil_orders orders;
    bool on_duty; /* false if the system refused the thread */
    pthread_t thread;
    sem_t dismissed;

    pthread_mutex_t lock; /* for all below, and for what the orders point to */
    errand errand;
    double pause_due, time_limit, stop_seen; /* on clock_now */
    double usual_delay;                      /* the longest after which the driver came back */
    double known_at;
    result known; /* for the watcher */
    bool known_saved;
    bool looked; /* on this errand */
    bool said_limit, said_stop, rescued;
} vigil;

void vigil_begin(vigil *v, const vigil_orders *orders);
void vigil_end(vigil *v);

/* Around a call that runs the plugin's code, and that should pause by `pause_due`. */
void vigil_leave(vigil *v, errand to, double pause_due);
void vigil_return(vigil *v);

/* Passes what the driver has seen to the watcher, if there is one. */
void vigil_tell(vigil *v, const result *so_far, bool saved);
