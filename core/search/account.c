#include "search/account.h"

#include "search/compliance.h"
#include "search/explain.h"
#include "search/recheck.h"
#include "search/stop.h"
#include "search/totals.h"
#include "search/uncertainty.h"

#include <string.h>

struct account {
    result result;
    record best;
    compliance compliance;
    result_constraint *constraints;
    minima minima;
    result_minimum *rows;
    double *members;
    explanation words;
    uncertainty uncertainty;
};

account *account_create(store *s, const search *r)
{
    const world *w = &r->world;
    const size_t n = w->problem->dimension;
    account *a = store_scratch(s, 1, sizeof *a);
    if (!a)
        return NULL;
    const bool keeping = store_set_keeping(s, false);
    record_init_with(&a->best, s, "best", n, w->problem->constraint_count);
    compliance_init(&a->compliance, s, w->problem);
    a->constraints = store_scratch(s, w->problem->constraint_count, sizeof *a->constraints);
    minima_init(&a->minima, s, w->problem, &w->shape, w->settings->minima);
    a->rows = store_scratch(s, w->settings->minima + 1, sizeof *a->rows);
    a->members = store_scratch(s, r->main->members * n, sizeof(double));
    uncertainty_init(&a->uncertainty, s, w->problem);
    store_set_keeping(s, keeping);
    return a;
}

/* Of minima whose energies differ by rounding only, such as the aliases of a frequency. */
static void prefer_likeliest(account *a, const stop_settings *stop)
{
    const minima *m = &a->minima;
    if (!minima_is_lowest(m, a->best.energy, a->best.x))
        return;
    const double aim = stop->target + stop->target_tolerance;
    const bool reached = a->best.energy <= aim;
    for (size_t rank = 0; rank < m->count; rank++) {
        const landmark tied = minima_at(m, rank);
        if (!same_level(tied.level, minima_at(m, 0).level) || (reached && tied.level.energy > aim))
            return;
        if (minima_likelier(m, tied.x, a->best.x) &&
            minima_rank_of(m, a->best.energy, a->best.x) != rank) {
            a->best.energy = tied.level.energy;
            memcpy(a->best.x, tied.x, m->problem->dimension * sizeof *tied.x);
        }
    }
}

const record *account_answer(search *r)
{
    account *a = r->account;
    a->best.energy = a->compliance.nearest.energy = a->compliance.proven.energy = INFINITY;
    record_lower(&a->best, &r->best);
    compliance_merge(&a->compliance, &r->compliance);
    minima_clear(&a->minima);
    minima_merge(&a->minima, &r->minima);
    for (const team *t = r->teams; t < r->teams + r->team_count; t++) {
        if (r->progress.in_turn)
            team_offer_best(t, &a->best);
        minima_merge(&a->minima, &t->minima);
        team_offer_compliance(t, &a->compliance);
    }
    if (r->world.problem->constraint_count)
        compliance_prefer_proven(&a->compliance, &r->world, &a->best);
    else
        prefer_likeliest(a, &r->world.settings->stop);
    uncertainty_prefer_fit(&r->world, &a->best);
    return &a->best;
}

bool account_has_nearest(const search *r)
{
    return isfinite(r->account->compliance.nearest.energy);
}

static void spend(result *out, strategy_id id, uint64_t calls)
{
    size_t k = 0;
    while (k < out->spender_count && strcmp(out->nfev_by[k].name, strategy_name(id)) != 0)
        k++;
    out->spender_count += k == out->spender_count;
    out->nfev_by[k].name = strategy_name(id);
    out->nfev_by[k].calls += calls;
    out->nfev += calls;
}

static void count_calls(const search *r, result *out)
{
    /* The first release's names are always listed, and later ones where they serve. */
    for (strategy_id id = 0; id <= STRATEGY_decades; id++)
        spend(out, id, r->past.calls[id]);
    spend(out, STRATEGY_survey, r->rechecks.calls + r->rechecks.prepaid);
    out->nonfinite = r->past.nonfinite;
    for (const team *t = r->teams; t < r->teams + r->team_count; t++) {
        spend(out, t->id, team_calls(t));
        out->nonfinite += team_nonfinite(t);
    }
}

static void show_members(const search *r, account *a)
{
    result *out = &a->result;
    const strategy *kind = r->main->strategy;
    for (const team *t = r->main; t && kind->ensemble && out->member_count == 0; t = t->next)
        out->member_count = kind->ensemble(t->self, a->members);
    if (out->member_count == 0 && r->starter && r->starter->strategy->ensemble)
        out->member_count = r->starter->strategy->ensemble(r->starter->self, a->members);
    out->members = out->member_count > 0 ? a->members : r->past_members;
    out->member_count = out->member_count > 0 ? out->member_count : r->past.member_count;
}

/* A find that is no independent start is still one find. */
static uint64_t finds(const tally *t) { return t->count > 0 ? t->count : 1; }

/* The first row is always the best point itself, whether or not it is a minimum. */
static void list_minima(const search *r, account *a)
{
    result *out = &a->result;
    const minima *m = &a->minima;
    const bool at_lowest = minima_is_lowest(m, a->best.energy, a->best.x);
    const bool same_lowest = same_level(minima_at(m, 0).level, r->world.lowest.level);
    /* Where a wrong gradient vanishes, or a wrong energy is low, there need be no minimum. */
    const bool sound = !totals_of(r).wrong_gradient &&
                       (r->rechecks.fault == FAULT_NONE ||
                        (r->rechecks.fault == FAULT_THREADS && out->fun == a->best.energy));
    a->words.ground = !at_lowest                              ? GROUND_BOWL
                      : minima_at(m, 0).ground == GROUND_POLE ? GROUND_POLE
                      : same_lowest && on_plateau(&r->world)  ? GROUND_FLAT
                      : minima_sure(m, 0)                     ? GROUND_BOWL
                                                              : minima_at(m, 0).ground;
    out->converged = at_lowest && a->words.ground == GROUND_BOWL && sound;
    out->times_found = at_lowest ? finds(&m->lowest) : 1;
    out->found_by = (strategy_id)(at_lowest ? m->lowest.found_by : a->best.found_by);

    a->rows[0] = (result_minimum){out->fun, out->x, 1, out->found_by, out->converged};
    const size_t twin = at_lowest ? minima_rank_of(m, a->best.energy, a->best.x) : m->count;
    if (twin < m->count)
        a->rows[0].times_found = finds(minima_tally(m, twin));
    size_t count = 1;
    for (size_t rank = 0; rank < m->count && count < m->room; rank++) {
        const landmark other = minima_at(m, rank);
        const tally *finders = minima_tally(m, rank);
        if (rank != twin && minima_sure(m, rank) && (sound || other.level.energy > out->fun))
            a->rows[count++] = (result_minimum){other.level.energy, other.x, finds(finders),
                                                (strategy_id)finders->found_by, sound};
    }
    out->minima = a->rows;
    out->minimum_count = count;
}

static run_status final_status(const search *r, const result *out)
{
    const stop_settings *stop = &r->world.settings->stop;
    if (r->status == RUN_GOING)
        return RUN_GOING;
    if (!out->success)
        return out->x && !problem_fatal(r->world.problem) ? RUN_INFEASIBLE : RUN_FAILED;
    if (out->fun <= stop->target + stop->target_tolerance)
        return RUN_TARGET;
    const bool agreed = out->times_found > 1 || r->world.shape.free_count == 0;
    if (r->status == RUN_TARGET || (r->status == RUN_CONVERGED && !(out->converged && agreed)))
        return RUN_UNCONFIRMED;
    return r->status;
}

const result *account_give(search *r)
{
    account *a = r->account;
    result *out = &a->result;
    *out = (result){.dimension = r->world.problem->dimension,
                    .fun = account_answer(r)->energy,
                    .rounds = totals_of(r).rounds,
                    .turns = r->progress.turns,
                    .seconds = r->seconds,
                    .seed = r->world.settings->seed};
    count_calls(r, out);
    show_members(r, a);
    const bool fresh = r->best.energy - a->best.energy > NEGLIGIBLE_GAIN * fabs(a->best.energy) &&
                       !minima_is_lowest(&r->minima, a->best.energy, a->best.x);
    out->nfev_at_best = fresh ? totals_nfev(r) : r->progress.calls_at_gain;

    const bool estimated = has_estimate(&r->world);
    out->rechecked = estimated || recheck_confirms(r, &out->fun);
    out->fun_stderr = estimated ? r->world.estimate.is.error : NAN;
    out->success = isfinite(out->fun) && r->status != RUN_FAILED;
    out->fun = out->success ? out->fun : NAN;
    if (out->success) {
        out->x = a->best.x;
        list_minima(r, a);
    }
    compliance_tell(&a->compliance, &r->world, &a->best, a->constraints, out);
    out->status = final_status(r, out);

    const trace_row now = totals_row(r, &a->best);
    out->trace_count = trace_show(&r->trace, &now);
    out->trace = r->trace.rows;
    if (r->ring)
        out->ring = ring_log_show(&r->ring->found.ring, &out->ring_count);
    explain(r, &a->words, out);
    uncertainty_tell(&a->uncertainty, &r->world, out);
    out->fun = problem_signed(r->world.problem, out->fun);
    for (size_t i = 0; i < out->minimum_count; i++)
        a->rows[i].energy = problem_signed(r->world.problem, a->rows[i].energy);
    return out;
}
