/* Sums over the teams, at any moment of a turn. */
#pragma once

#include "search/state.h"

/* Sums of findings.counts over the teams. */
typedef struct totals {
    uint64_t starts; /* valid descents of multistart */
    uint64_t descents, invalid, rounds, stuck, wrong_gradient;
} totals;

totals totals_of(const search *r);
uint64_t totals_nfev(const search *r);
trace_row totals_row(const search *r, const record *best);
