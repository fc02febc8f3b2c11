/* Sums over the teams, at any moment of a turn. */
#pragma once

#include "search/state.h"

typedef struct totals {
    uint64_t descents; /* aides aside */
    uint64_t starts;   /* of them: fresh ones with a finite energy */
    uint64_t rounds, stuck, wrong_gradient;
    uint64_t invalid, known_points;
} totals;

totals totals_of(const search *r);

/* A call that recheck.h has made early is not among these, until its time has come. */
uint64_t totals_nfev(const search *r);

trace_row totals_row(const search *r, const record *best);
