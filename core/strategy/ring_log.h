/* One round of a ring, or one stage of a round, in close-up: the longest so far. The trace sees a
 * ring only between turns, which is too seldom to follow it. */
#pragma once

#include "base/store.h"
#include "strategy/ring_view.h"

#define RING_ROWS 256

typedef struct ring_row {
    double stage;    /* the N of [stage.N], or 0 */
    double interval; /* since that or the round began */
    ring_view ring;
} ring_row;

/* {0} is a log that keeps nothing. */
typedef struct ring_log {
    ring_row *rows; /* RING_ROWS of each of two rounds */
    struct {
        uint64_t count[2];
        uint64_t stride; /* intervals between the rows being written */
        uint64_t latest; /* which of the two is being written */
    } at;
} ring_log;

void ring_log_init(ring_log *log, store *s);

/* For each interval of a round that is to have `intervals`, or 0 if that is open, in order. The row
 * may lack the spread. Costs nothing if the round is planned to be no longer than one before. */
void ring_log_add(ring_log *log, ring_row row, uint64_t intervals, const ring *r, const double *x);

/* Adds a row as it is to the first round of a log that was empty. */
void ring_log_copy(ring_log *log, ring_row row);

/* The round that has got furthest. */
const ring_row *ring_log_show(const ring_log *log, size_t *count);
