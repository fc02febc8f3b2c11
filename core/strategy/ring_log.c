#include "strategy/ring_log.h"

void ring_log_init(ring_log *log, store *s)
{
    store_enter(s, "ring_log", 0);
    log->rows = STORE_REAL_STRUCTS(s, "rows", 2 * RING_ROWS, ring_row);
    KEEP_WORDS(s, log, at);
    store_leave(s);
}

/* The last interval that one of the two rounds has, or -1. */
static double reach(const ring_log *log, uint64_t round)
{
    const uint64_t count = log->at.count[round];
    return count > 0 ? log->rows[round * RING_ROWS + count - 1].interval : -1;
}

static uint64_t furthest(const ring_log *log) { return reach(log, 1) > reach(log, 0); }

void ring_log_add(ring_log *log, ring_row row, uint64_t intervals, const ring *r, const double *x)
{
    if (!log->rows)
        return;
    const uint64_t interval = (uint64_t)row.interval;
    if (row.interval <= reach(log, log->at.latest)) {
        log->at.latest = 1 - furthest(log);
        log->at.count[log->at.latest] = 0;
    }
    uint64_t *count = &log->at.count[log->at.latest];
    ring_row *rows = log->rows + log->at.latest * RING_ROWS;
    const double to_beat = reach(log, 1 - log->at.latest);
    if (intervals && (double)intervals <= to_beat)
        return;
    /* Two rows are spare, for the two ends. An open round matters only if it gets further. */
    if (*count == 0)
        log->at.stride = intervals ? intervals / (RING_ROWS - 2) + 1
                                   : (uint64_t)(to_beat + 1) / (RING_ROWS / 2) + 1;
    else if (interval % log->at.stride != 0 && interval != intervals)
        return;
    if (*count == RING_ROWS) {
        *count /= 2;
        log->at.stride *= 2;
        for (size_t kept = 1; kept < *count; kept++)
            rows[kept] = rows[2 * kept];
    }
    row.ring.spread = ring_spread(r, x);
    rows[(*count)++] = row;
}

void ring_log_copy(ring_log *log, ring_row row)
{
    log->at.stride = 1;
    if (log->at.count[0] < RING_ROWS)
        log->rows[log->at.count[0]++] = row;
}

const ring_row *ring_log_show(const ring_log *log, size_t *count)
{
    *count = log->at.count[furthest(log)];
    return *count > 0 ? log->rows + furthest(log) * RING_ROWS : NULL;
}
