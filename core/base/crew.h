/* The threads of one run. The thread that calls is worker 0, and the others start when a job first
 * has work for them. One thread at a time may use a crew, and two crews share nothing.
 *
 * A NULL crew is the calling thread alone. Loops over a crew are in parallel.h. */
#pragma once

#include "base/store.h"

typedef struct crew crew;

/* Starts no thread. The store ends them when it is destroyed. NULL if `size` is below 2, or if out
 * of memory. */
crew *crew_create(store *s, size_t size);

/* Until told otherwise, it starts no thread beyond that many workers. */
void crew_allow(crew *c, size_t workers);

/* The most workers that it may have now. If the system refuses a thread, it goes on without. */
size_t crew_size(const crew *c);

/* Starts threads until it has that many workers, or as many as it can. Returns how many of them. */
size_t crew_start(crew *c, size_t workers);

typedef void crew_job(void *shared, size_t worker);

/* Runs the job as worker 0, and lets others join until that returns; then waits for those who did.
 * At least `workers` are asked, if there are so many. Nobody waits for one that is asleep or has no
 * core, so worker 0 must be able to do the whole job. */
void crew_run(crew *c, size_t workers, crew_job *job, void *shared);
