/* A second call at the best point, while no other call is under way. It shows an energy that is
 * noisy, or not safe in threads, or not the same from every hook; and no reported energy then rests
 * on one lucky or spoilt call.
 *
 * Such calls are made between turns, ever more seldom. One more ends the run. So that a run whose
 * limit is raised stays equal to a longer one, that call stands in for the next that falls due. */
#pragma once

#include "search/state.h"

typedef enum recheck_fault {
    FAULT_NONE,
    FAULT_UNKNOWN, /* the run ended before it could tell which */
    FAULT_THREADS, /* from then on, one thread makes all calls */
    FAULT_HOOKS,
    FAULT_NOISE
} recheck_fault;

/* Between turns. */
bool recheck_due(const search *r);
/* Makes at most one call, and adds one to totals_nfev, unless the call is spoilt. */
void recheck_best(search *r, const halt *when);

/* The call that ends a run, unless the last such still stands in for another. False if it was
 * spoilt. */
bool recheck_answer(search *r, const record *answer, const halt *when);

/* Whether the last call was at a point with that recorded energy. If so, `energy` becomes what the
 * call gave, unless the two differ by rounding only. */
bool recheck_confirms(const search *r, double *energy);
