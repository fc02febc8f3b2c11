#include "search/inherit.h"

#include "search/setup.h"
#include "search/totals.h"

#include <string.h>

/* Turns a seed into another, and a lineage into one that no new start has. */
static const uint64_t SALT = 0x9e3779b97f4a7c15;
/* In scales of the prior: how closely the place of an inherited minimum is taken to be known. */
static const double WIDTH = 1e-8;

static strategy_id named(const char *name)
{
    for (strategy_id id = 0; id < STRATEGY_COUNT; id++)
        if (strcmp(strategy_name(id), name) == 0)
            return id;
    return STRATEGY_survey;
}

search *inherit_begin(const settings *s, const problem *p, error *err)
{
    return setup_search(s, p, s->seed ^ SALT, true, err);
}

void inherit_calls(search *r, const char *by, uint64_t calls) { r->past.calls[named(by)] += calls; }

bool inherit_point(search *r, double energy, const double *x, const char *by)
{
    if (!(energy < r->best.energy))
        return false;
    record_set(&r->best, energy, x, named(by));
    return true;
}

static tally tally_from(const legacy_tally *old)
{
    tally t = {.count = old->count, .current = old->count, .found_by = named(old->found_by)};
    for (size_t k = 0; k < old->recent_count && k < RECENT_LINEAGES; k++)
        t.recent[k] = old->recent[k] ^ SALT;
    return t;
}

void inherit_minimum(search *r, level l, const double *x, const legacy_tally *finders,
                     const legacy_tally *lowest)
{
    double *width = r->teams[0].scratch;
    for (size_t j = 0; j < r->world.problem->dimension; j++)
        width[j] = WIDTH * r->world.shape.scale[j];
    const landmark found = {l, x, .width = width, .ground = GROUND_BOWL};
    const tally here = tally_from(finders), all = lowest ? tally_from(lowest) : (tally){0};
    minima_add(&r->minima, 0, &found, &here, lowest ? &all : NULL);
}

void inherit_member(search *r, const double *x)
{
    const size_t n = r->world.problem->dimension;
    if (r->past.member_count < r->main->members)
        memcpy(r->past_members + r->past.member_count++ * n, x, n * sizeof *x);
}

void inherit_trace_row(search *r, trace_row row, const char *found_by)
{
    row.found_by = (double)named(found_by);
    if (r->trace.count < TRACE_ROWS - 1)
        r->trace.rows[r->trace.count++] = row;
}

void inherit_ring_row(search *r, ring_row row)
{
    if (r->ring)
        ring_log_copy(&r->ring->found.ring, row);
}

void inherit_end(search *r, const legacy *rest)
{
    world *w = &r->world;
    r->seconds = rest->seconds;
    r->trace.spacing = rest->trace_spacing;
    r->past.nonfinite = rest->nonfinite;
    r->past.stuck = rest->stuck;
    r->past.wrong_gradient = rest->wrong_gradient;
    w->nfev = w->nfev_before = r->progress.nfev_at_call = totals_nfev(r);
    w->nfev_at_gain = r->progress.calls_at_gain = rest->nfev_at_gain;
    w->rounds_before = r->progress.rounds = rest->rounds;
    r->progress.turns = rest->begun;
    r->progress.points = rest->points;
    r->progress.out_of_work = rest->out_of_work;
    r->progress.runaway = rest->runaway;
    r->progress.records_at_gain = r->minima.records;
    r->energy.at_gain = r->best.energy;
}
