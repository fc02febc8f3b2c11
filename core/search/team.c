#include "search/team.h"

#include "search/compliance.h"
#include "search/penalty.h"
#include "strategy/catalogue.h"

#include <math.h>
#include <string.h>

void team_init(team *t, store *s, const world *w, const minima *known, strategy_id id,
               size_t members, size_t index)
{
    const size_t n = w->problem->dimension;
    const strategy *kind = catalogue[id];
    *t = (team){kind, id, .world = w, .known = known, .members = members};
    store_enter(s, kind->name, id * MAX_TEAMS + index);
    t->self = kind->create(s, w, members, index);
    t->scratch = store_scratch(s, 2 * n, sizeof(double));
    minima_init(&t->minima, s, w->problem, &w->shape, w->settings->minima);
    if (kind->view && index == 0)
        ring_log_init(&t->found.ring, s);
    KEEP_WORDS(s, t, found.counts);
    record_init_with(&t->best, s, "best", n, w->problem->constraint_count);
    compliance_init(&t->found.compliance, s, w->problem);
    KEEP_WORDS(s, t, known_points);
    t->pressure = store_reals(s, "pressure", w->problem->constraint_count);
    KEEP_WORDS(s, t, calls);
    KEEP_WORDS(s, t, nonfinite);
    t->width = (double)members;
    KEEP_REALS(s, t, width);
    KEEP_WORDS(s, t, turn);
    store_leave(s);
}

void team_begin_turn(team *t, uint64_t length, double best)
{
    memset(&t->turn, 0, sizeof t->turn);
    t->turn.length = length;
    t->best.energy = best;
}

static batch *batch_of(const team *t) { return t->strategy->batch(t->self); }

static size_t lanes_of(const team *t)
{
    return blocks_for(t->strategy->room ? t->strategy->room(t->self) : t->members) * CLM_LANES;
}

size_t team_room(const team *t)
{
    return blocks_for(descent_room(t->world->problem, lanes_of(t))) * CLM_LANES;
}

uint64_t team_step_calls(const team *t)
{
    const uint64_t whole = lanes_of(t) * evaluator_calls_per_point(t->evaluator);
    return t->world->problem->constraint_count || t->world->problem->integer ? whole + team_room(t)
                                                                             : whole;
}

static void enter_minimum(const context *c, const landmark *found)
{
    const tally finder = tally_of(found->lineage, c->id, c->fresh_starts);
    minima_add(&((team *)c->keeper)->minima, c->worker, found, &finder, &finder);
}

static bool recognize_minimum(const context *c, double energy, landmark *known)
{
    const team *t = c->keeper;
    const minima *tables[] = {t->known, &t->minima};
    for (size_t i = 0; i < 2; i++) {
        const landmark there = minima_at(tables[i], minima_place_of(tables[i], c->x));
        if (there.level.energy - there.level.accuracy <= energy) {
            *known = there;
            return true;
        }
    }
    return false;
}

static landmark lowest_minimum(const context *c)
{
    const landmark own = minima_at(&((const team *)c->keeper)->minima, 0);
    return own.level.energy < c->world->lowest.level.energy ? own : c->world->lowest;
}

static bool holds_energy(const context *c, double energy, double blur)
{
    const team *t = c->keeper;
    return minima_hold(t->known, energy, blur) || minima_hold(&t->minima, energy, blur);
}

static const ledger team_ledger = {enter_minimum, recognize_minimum, lowest_minimum, holds_energy};

static void step(team *t, size_t worker, crew *threads)
{
    context c = {t->world,
                 t->id,
                 t->strategy->fresh_starts,
                 worker,
                 threads,
                 &t->found,
                 t->scratch,
                 t->scratch + t->world->problem->dimension,
                 &team_ledger,
                 t};
    t->strategy->step(t->self, &c);
}

batch *team_ask(team *t, size_t worker, crew *threads)
{
    if (batch_wanted(batch_of(t)) > 0)
        return batch_of(t);
    step(t, worker, threads);
    t->turn.over = t->turn.out_of_work = batch_wanted(batch_of(t)) == 0;
    return t->turn.over ? NULL : batch_of(t);
}

static void consider(const team *t, size_t worker, const batch *b, size_t point, record *best)
{
    const problem *p = t->world->problem;
    const double energy = evaluator_lowest_energy(t->evaluator, b, point);
    if (energy >= best->energy || !shape_admits(&t->world->shape, p, batch_values(b, point)))
        return;
    evaluator_lowest_point(t->evaluator, b, point, t->scratch);
    if (p->identity && p->identity->valid &&
        !p->identity->valid(p->instances[0][worker], t->scratch))
        return;
    record_set(best, energy, t->scratch, t->id);
    if (best->extras)
        memcpy(best->extra, batch_values(b, point), best->extras * sizeof(double));
}

static uint64_t nonfinite_at(const batch *b, size_t point)
{
    const slot *s = &b->slots[point];
    return s->wanted && s->calls && !s->barred ? s->misses + !isfinite(b->energy[point]) : 0;
}

void team_tell(team *t, size_t worker, crew *threads)
{
    batch *b = batch_of(t);
    uint64_t depth = 1;
    for (size_t point = 0; point < b->blocks * CLM_LANES; point++) {
        if (!b->slots[point].wanted)
            continue;
        consider(t, worker, b, point, &t->best);
        t->calls += b->slots[point].calls;
        t->nonfinite += nonfinite_at(b, point);
        t->turn.points++;
        t->known_points += b->slots[point].known;
        t->turn.calls += b->slots[point].calls + b->slots[point].known;
        if (b->constraints && !isfinite(t->best.energy))
            compliance_consider(&t->found.compliance, t->world->problem, b, point, t->id,
                                t->scratch);
        depth = b->slots[point].calls > depth ? b->slots[point].calls : depth;
    }
    if (b->constraints && !b->raw)
        penalty_apply(t->world, b, t->pressure);
    batch_clear(b);
    t->turn.steps++;
    t->turn.depth += depth;
    step(t, worker, threads);

    const stop_settings *stop = &t->world->settings->stop;
    t->turn.over = t->turn.depth >= t->turn.length ||
                   (t->best.energy <= stop->target + stop->target_tolerance && !t->world->noisy);
    if (t->turn.over)
        t->width = (double)t->turn.calls / (double)t->turn.depth;
}

uint64_t team_calls(const team *t)
{
    return t->calls + (team_playing(t) ? batch_calls(batch_of(t)) : 0);
}

uint64_t team_nonfinite(const team *t)
{
    const batch *b = batch_of(t);
    uint64_t count = t->nonfinite;
    for (size_t point = 0; point < b->blocks * CLM_LANES && team_playing(t); point++)
        count += nonfinite_at(b, point);
    return count;
}

void team_offer_compliance(const team *t, compliance *c)
{
    compliance_merge(c, &t->found.compliance);
    const batch *b = batch_of(t);
    for (size_t point = 0; point < b->blocks * CLM_LANES && b->constraints && team_playing(t);
         point++)
        if (b->slots[point].wanted && slot_has_energy(&b->slots[point]))
            compliance_consider(c, t->world->problem, b, point, t->id, t->scratch);
}

void team_offer_best(const team *t, record *best)
{
    /* The lowest of many noisy energies is only the luckiest. */
    if (t->turn.length == 0 || has_estimate(t->world))
        return;
    record_lower(best, &t->best);
    const batch *b = batch_of(t);
    for (size_t point = 0; point < b->blocks * CLM_LANES; point++)
        consider(t, 0, b, point, best);
}
