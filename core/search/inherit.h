/* Taking over a run that an earlier release began.
 *
 * All that a user can see of it is kept. The strategies' own state is not: they begin afresh, with
 * the best point and the minima to go by. So no change to a strategy can disturb this.
 */
#pragma once

#include "search/search.h"

/* Strategies go by their names in results. */
typedef struct legacy_tally {
    uint64_t count;
    const char *found_by;
    const uint64_t *recent; /* lineages of the last starts, so that none counts twice */
    size_t recent_count;
} legacy_tally;

typedef struct legacy {
    double seconds;
    uint64_t points, nfev_at_gain, rounds, nonfinite, stuck, wrong_gradient;
    bool begun, out_of_work, runaway;
    double trace_spacing;
} legacy;

/* As search_create, but its starts are not those that the run has already made. */
search *inherit_begin(const settings *s, const problem *p, error *err);

void inherit_calls(search *r, const char *by, uint64_t calls);

/* True if that becomes the best point. */
bool inherit_point(search *r, double energy, const double *x, const char *by);

/* `lowest` is NULL, or of all the starts that reached this level, which was a table's lowest. */
void inherit_minimum(search *r, level l, const double *x, const legacy_tally *finders,
                     const legacy_tally *lowest);

/* Each adds one at the end, if there is room. */
void inherit_member(search *r, const double *x);
void inherit_trace_row(search *r, trace_row row, const char *found_by);
void inherit_ring_row(search *r, ring_row row);

/* After all the others. */
void inherit_end(search *r, const legacy *rest);
