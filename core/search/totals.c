#include "search/totals.h"

#include <math.h>

totals totals_of(const search *r)
{
    totals sum = {0};
    for (size_t i = 0; i < r->team_count; i++) {
        const findings *f = &r->teams[i].found;
        sum.descents += f->counts.descents;
        if (r->teams[i].strategy->id == BY_MULTISTART)
            sum.starts += f->counts.descents - f->counts.invalid;
        sum.invalid += f->counts.invalid;
        sum.rounds += f->counts.rounds;
        sum.stuck += f->counts.stuck;
        sum.wrong_gradient += f->counts.wrong_gradient;
    }
    const method m = r->world.settings->method;
    if (m != METHOD_CLM)
        sum.rounds =
            (sum.descents - (m == METHOD_MULTISTART ? 0 : sum.invalid)) / r->teams[1].members;
    return sum;
}

uint64_t totals_nfev(const search *r)
{
    uint64_t nfev = 0;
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
    const team *ring = r->first_of[BY_CLM];
    if (!ring || ring->turn.length == 0 || !ring->strategy->view(ring->self, &row.ring))
        row.ring = (ring_view){NAN, NAN, NAN, NAN, NAN, NAN};
    return row;
}
