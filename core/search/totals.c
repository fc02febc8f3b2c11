#include "search/totals.h"

#include <math.h>

totals totals_of(const search *r)
{
    totals sum = {.stuck = r->past.stuck, .wrong_gradient = r->past.wrong_gradient};
    for (const team *t = r->teams; t < r->teams + r->team_count; t++) {
        const findings *f = &t->found;
        sum.known_points += t->known_points;
        sum.wrong_gradient += f->counts.wrong_gradient;
        if (t->strategy->needs)
            continue;
        sum.descents += f->counts.descents;
        sum.starts += t->strategy->fresh_starts ? f->counts.descents - f->counts.invalid : 0;
        sum.invalid += f->counts.invalid;
        sum.rounds += f->counts.rounds;
        sum.stuck += f->counts.stuck;
    }
    const method m = r->world.settings->method;
    if (m != METHOD_CLM)
        sum.rounds = (sum.descents - (m == METHOD_MULTISTART ? 0 : sum.invalid)) / r->main->members;
    sum.rounds += r->world.rounds_before;
    return sum;
}

uint64_t totals_nfev(const search *r)
{
    uint64_t nfev = r->rechecks.calls;
    for (strategy_id id = 0; id < STRATEGY_COUNT; id++)
        nfev += r->past.calls[id];
    for (size_t i = 0; i < r->team_count; i++)
        nfev += team_calls(&r->teams[i]);
    return nfev;
}

trace_row totals_row(const search *r, const record *best)
{
    trace_row row = {.nfev = (double)totals_nfev(r),
                     .seconds = r->seconds,
                     .best = best->energy,
                     .found_by = (double)best->found_by};
    const team *ring = r->ring;
    if (!ring || ring->turn.length == 0 || !ring->strategy->view(ring->self, &row.ring))
        row.ring = (ring_view){NAN, NAN, NAN, NAN, NAN, NAN};
    return row;
}
