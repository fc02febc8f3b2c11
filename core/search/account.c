#include "search/account.h"

#include "search/totals.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

struct account {
    result result;
    record best;
    minima minima;
    result_minimum *rows;
    double *members;
    error message, warnings[MAX_WARNINGS];
};

account *account_create(store *s, const search *r)
{
    const world *w = &r->world;
    const size_t n = w->problem->dimension;
    account *p = store_scratch(s, 1, sizeof *p);
    if (!p)
        return NULL;
    store_stop_keeping(s);
    record_init(&p->best, s, "best", n);
    minima_init(&p->minima, s, w->problem, &w->shape, w->settings->minima);
    p->rows = store_scratch(s, w->settings->minima + 1, sizeof *p->rows);
    p->members = store_scratch(s, r->teams[r->team_count - 1].members * n, sizeof(double));
    return p;
}

static void gather(const search *r, account *p)
{
    result *out = &p->result;
    p->best.energy = r->best.energy;
    p->best.found_by = r->best.found_by;
    memcpy(p->best.x, r->best.x, out->dimension * sizeof *p->best.x);
    minima_clear(&p->minima);
    minima_merge(&p->minima, &r->minima);
    for (size_t i = 0; i < r->team_count; i++) {
        const team *t = &r->teams[i];
        team_offer_best(t, &p->best);
        minima_merge(&p->minima, &t->minima);
        out->nfev_by[t->strategy->id] += team_calls(t);
        out->nfev += team_calls(t);
        out->nonfinite += team_nonfinite(t);
    }
    /* The first strategy of a method is the one with an ensemble worth keeping. */
    for (size_t i = 1; i < r->team_count && out->member_count == 0; i++)
        if (r->teams[i].strategy->ensemble)
            out->member_count = r->teams[i].strategy->ensemble(r->teams[i].self, p->members);
    out->members = p->members;
}

/* The first row is always the best point itself, whether or not its minimization has ended. */
static void list_minima(account *p)
{
    result *out = &p->result;
    const minima *m = &p->minima;
    out->converged = minima_is_lowest(m, p->best.energy, p->best.x);
    out->times_found = out->converged ? m->lowest.count : 1;
    out->found_by = (strategy_id)(out->converged ? m->lowest.found_by : p->best.found_by);

    p->rows[0] = (result_minimum){out->fun, out->x, 1, out->found_by, out->converged};
    const size_t twin = out->converged ? minima_rank_of(m, p->best.energy, p->best.x) : m->count;
    if (twin < m->count)
        p->rows[0].times_found = minima_at(m, twin).times_found;
    size_t count = 1;
    for (size_t rank = 0; rank < m->count && count < m->room; rank++)
        if (rank != twin)
            p->rows[count++] = minima_at(m, rank);
    out->minima = p->rows;
    out->minimum_count = count;
}

static void explain_failure(const search *r, account *p)
{
    const result *out = &p->result;
    if (r->progress.runaway)
        fail(&p->message,
             "the energy seems to have no lower bound: it fell to %g and was still falling as the "
             "variables ran off; give them bounds",
             p->best.energy);
    else if (out->nfev == 0)
        fail(&p->message, "the run stopped before its first evaluation");
    else if (out->nonfinite == out->nfev || (out->nonfinite > 0 && !r->world.problem->identity))
        fail(&p->message, "no finite energy was found: it was NaN or infinite at %llu points",
             (unsigned long long)out->nonfinite);
    else
        fail(&p->message, "the run stopped before it had a point that the plugin accepts as valid");
}

static void explain(const search *r, account *p)
{
    const result *out = &p->result;
    const stop_settings *stop = &r->world.settings->stop;
    const unsigned long long since = out->nfev - out->nfev_at_best;
    error *e = &p->message;
    if (out->status == RUN_FAILED)
        explain_failure(r, p);
    else if (out->status == RUN_TARGET)
        fail(e, "the target %.12g was reached", stop->target);
    else if (out->status == RUN_CONVERGED)
        fail(e, "nothing lower was found in the last %llu evaluations", since);
    else if (out->status == RUN_ROUNDS)
        fail(e, "the limit on rounds, %llu, was reached", (unsigned long long)stop->rounds);
    else if (out->status == RUN_MAX_EVALUATIONS)
        fail(e, "the limit on evaluations, %llu, was reached",
             (unsigned long long)stop->max_evaluations);
    else if (out->status == RUN_MAX_SECONDS)
        fail(e, "the limit on time, %g s, was reached", stop->max_seconds);
    else
        fail(e, "the search is still going");
}

static error *new_warning(account *p)
{
    error *warning = &p->warnings[p->result.warning_count];
    p->result.warnings[p->result.warning_count++] = warning->message;
    return warning;
}

static void warn(const search *r, account *p)
{
    const result *out = &p->result;
    const totals sum = totals_of(r);
    const uint64_t calls = evaluator_calls_per_point(r->evaluator);
    if (calls > 1)
        fail(new_warning(p),
             "the plugin has no gradient, so each one costs %llu calls by central differences",
             (unsigned long long)calls);
    if (sum.wrong_gradient)
        fail(new_warning(p), "the gradient disagrees with finite differences of the energy; "
                             "`clmhost check` tells where");
    if (out->status == RUN_GOING)
        return;
    if (sum.stuck)
        fail(new_warning(p),
             "the integration ended early %llu times, where the energy was too stiff or not finite",
             (unsigned long long)sum.stuck);
    if (out->success && out->times_found == 1 && out->status != RUN_TARGET &&
        r->world.shape.free_count > 0)
        fail(new_warning(p), "the best point was found only once, so there may be a lower one");
}

const result *account_give(search *r)
{
    account *p = r->account;
    result *out = &p->result;
    const stop_settings *stop = &r->world.settings->stop;
    *out = (result){.status = r->status,
                    .message = p->message.message,
                    .dimension = r->world.problem->dimension,
                    .fun = NAN,
                    .rounds = totals_of(r).rounds,
                    .seconds = r->seconds,
                    .seed = r->world.settings->seed};
    gather(r, p);
    const bool fresh = r->best.energy - p->best.energy > NEGLIGIBLE_GAIN * fabs(p->best.energy) &&
                       !minima_is_lowest(&r->minima, p->best.energy, p->best.x);
    out->nfev_at_best = fresh ? out->nfev : r->world.nfev_at_gain;

    out->success = isfinite(p->best.energy) && r->status != RUN_FAILED;
    if (out->success) {
        out->fun = p->best.energy;
        out->x = p->best.x;
        list_minima(p);
        /* Where a wrong gradient vanishes, there need be no minimum. */
        for (size_t rank = 0; rank < out->minimum_count && totals_of(r).wrong_gradient; rank++)
            out->converged = p->rows[rank].converged = false;
    }
    if (r->status != RUN_GOING && !out->success)
        out->status = RUN_FAILED;
    else if (r->status != RUN_GOING && out->fun <= stop->target + stop->target_tolerance)
        out->status = RUN_TARGET;

    const trace_row now = totals_row(r, &p->best);
    out->trace_count = trace_show(&r->trace, &now);
    out->trace = r->trace.rows;
    if (r->first_of[BY_CLM])
        out->ring = ring_log_show(&r->first_of[BY_CLM]->found.ring, &out->ring_count);
    explain(r, p);
    warn(r, p);
    return out;
}
