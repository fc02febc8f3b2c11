/* The jobs that have had their turn and are to run again, and how long each is held back first.
 * Others overtake a job that is held back, so that its trouble stays its own. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* So many doubtful ends in a row, with no progress saved between them, fail a job. */
enum { MOST_SETBACKS = 8 };

/* Starts as {0}. */
typedef struct holds {
    struct hold *first; /* by id */
    double trial_due;   /* on clock_now: when the next job that met trouble may try again */
} holds;

/* The job may run again at once. */
void holds_add(holds *h, int64_t id);

/* The job met trouble with the machine. True if that is news: its last start met none. */
bool holds_add_for_trouble(holds *h, int64_t id, const char *cause);

/* The job came to a doubtful end, in a start that began from that many evaluations. False if that
 * was one too many. */
bool holds_add_for_setback(holds *h, int64_t id, uint64_t nfev_resumed);

/* The lowest id that may run again now, or 0. */
int64_t holds_next(const holds *h);

/* The job runs, and is not due until it is added again. */
void holds_note_start(holds *h, int64_t id);

/* The trouble that holds the job back, or NULL. */
const char *holds_cause(const holds *h, int64_t id);

void holds_drop(holds *h, int64_t id);
void holds_free(holds *h);
