/* `method = clm`: rounds of the paper's method. A round draws the members from the prior and takes
 * them through each phase: the stages, then the true energy. A phase integrates the ring from zero
 * multipliers, interval by interval, and may end with L-BFGS on every member. */
#include "clm/integrator.h"
#include "clm/interval.h"
#include "clm/shuffle.h"
#include "strategy/ring_view.h"
#include "strategy/strategy.h"

#include <math.h>
#include <string.h>

/* A member that starts where there is no energy is drawn again, so many times at most. */
enum { MOST_REDRAWS = 50 };
/* A stage's energies are no result, so its members' true ones are looked at this often. */
enum { INTERVALS_BETWEEN_GLANCES = 100 };

typedef enum activity { RESTING, STARTING, INTEGRATING, GLANCING, POLISHING } activity;

typedef struct paper {
    const world *world;
    size_t members, team, lanes;
    ring ring;
    integrator integrator;
    descent *descent;
    double *ones;

    struct {
        uint64_t activity, rounds, phase, interval, redraws, polished;
    } at;
    rng stream;
    curvature felt;
    ring_view view;
    record lowest;       /* of the members in this phase; polished too if the ring has left it */
    uint64_t *member_in; /* of each lane, while polishing */
    double *ends;        /* the members as the last whole round left them */
} paper;

static void *create(store *s, const world *w, size_t members, size_t team)
{
    paper *p = store_scratch(s, 1, sizeof *p);
    if (!p)
        return NULL;
    const size_t n = w->problem->dimension;
    *p = (paper){.world = w, .members = members, .team = team};
    /* Where other teams keep the threads busy, one refilled block wastes the fewest lanes. */
    p->lanes = descent_lanes(n, w->teams > 1 && members > CLM_LANES ? CLM_LANES : members);
    ring_init(&p->ring, s, w->problem, members);
    integrator_init(&p->integrator, s, w->problem, &p->ring);
    p->descent = descent_create(s, w->problem, &w->shape, p->lanes, allow_coarse(w));
    p->ones = store_scratch(s, n, sizeof(double));
    KEEP_WORDS(s, p, at);
    KEEP_WORDS(s, p, stream);
    KEEP_REALS(s, p, felt);
    KEEP_REALS(s, p, view);
    record_init(&p->lowest, s, "lowest_member", n);
    p->member_in = store_words(s, "member_in", p->lanes);
    p->ends = store_reals(s, "ends", members * n);
    if (store_failed(s))
        return NULL;
    for (size_t j = 0; j < n; j++)
        p->ones[j] = 1;
    p->ring.dynamics.lower = w->problem->bounded ? w->problem->lower : NULL;
    p->ring.dynamics.upper = w->problem->bounded ? w->problem->upper : NULL;
    return p;
}

static batch *current(void *self)
{
    paper *p = self;
    return p->at.activity == POLISHING ? descent_batch(p->descent)
                                       : integrator_batch(&p->integrator);
}

static uint64_t round_number(const paper *p)
{
    return round_of_team(p->world, p->team, p->at.rounds);
}
static const phase_settings *phase(const paper *p)
{
    return &p->world->settings->phases[p->at.phase];
}

static void ask_state(paper *p, size_t variant, activity next)
{
    batch *state = integrator_state_batch(&p->integrator);
    state->variant = variant;
    batch_want_first(state, p->members);
    p->at.activity = next;
}

static void begin_phase(paper *p)
{
    integrator *in = &p->integrator;
    const size_t values = p->ring.blocks * CLM_LANES * p->world->problem->dimension;
    memset(integrator_state(in).lambda, 0, values * sizeof(double));
    in->step = 0;
    in->rtol = phase(p)->rtol;
    in->atol = phase(p)->atol;
    p->felt = (curvature){0};
    p->at.interval = 0;
    p->lowest.energy = INFINITY;
    ask_state(p, phase(p)->variant, STARTING);
}

static void begin_round(paper *p, const context *c)
{
    p->at.activity = RESTING;
    if (past_last_round(p->world, round_number(p)))
        return;
    for (size_t lane = 0; lane < p->ring.blocks * CLM_LANES; lane++) {
        if (lane < p->members)
            draw_start(c, round_number(p), lane);
        lane_put(integrator_state(&p->integrator).x, p->world->problem->dimension, lane, c->x);
    }
    p->stream = rng_stream(p->world->seed, RNG_SHUFFLE, round_number(p));
    p->at.phase = p->at.redraws = 0;
    begin_phase(p);
}

static void copy_members(paper *p, double *points)
{
    const size_t n = p->world->problem->dimension;
    for (size_t member = 0; member < p->members; member++)
        lane_get(integrator_state(&p->integrator).x, n, member, points + member * n);
}

static void end_phase(paper *p, context *c)
{
    if (p->at.phase + 1 < p->world->settings->phase_count) {
        p->at.phase++;
        begin_phase(p);
        return;
    }
    copy_members(p, p->ends);
    c->found->counts.rounds++;
    p->at.rounds++;
    begin_round(p, c);
}

static void polish(paper *p, context *c)
{
    const size_t n = p->world->problem->dimension;
    double *members = integrator_state(&p->integrator).x;
    const uint64_t lineage = new_lineage(c->id, p->team, p->at.rounds);
    const bool one_more = !phase(p)->variant && p->lowest.energy < p->view.lowest;
    bool busy = false;
    descent_step(p->descent, c->threads);
    for (size_t lane = 0; lane < p->lanes; lane++) {
        descent_end end;
        const bool ended = phase(p)->variant ? descent_take(p->descent, lane, &end, c->x)
                                             : take_descent(c, p->descent, lane, lineage, &end);
        if (ended && p->member_in[lane] < p->members)
            lane_put(members, n, p->member_in[lane], c->x);
        if (descent_idle(p->descent, lane) && p->at.polished < p->members + one_more) {
            p->member_in[lane] = p->at.polished++;
            descent_job job = fresh_job(c, NULL, NULL);
            if (p->member_in[lane] < p->members)
                lane_get(members, n, p->member_in[lane], c->x);
            else
                job.x = p->lowest.x;
            job.rough = phase(p)->variant ? EASIER_TOLERANCE : 0;
            descent_start(p->descent, lane, &job);
        }
        busy = busy || !descent_idle(p->descent, lane);
    }
    if (!busy)
        end_phase(p, c);
}

static void end_integration(paper *p, context *c)
{
    if (!phase(p)->polish) {
        end_phase(p, c);
        return;
    }
    p->at.activity = POLISHING;
    p->at.polished = 0;
    descent_batch(p->descent)->variant = phase(p)->variant;
    polish(p, c);
}

static void get_stuck(paper *p, context *c)
{
    c->found->counts.stuck++;
    end_integration(p, c);
}

static void begin_interval(paper *p, context *c)
{
    const unsigned without = p->world->settings->without;
    const phase_settings plan = phase_completed(phase(p), round_number(p));
    const frame state = integrator_state(&p->integrator);
    double *energy = integrator_state_batch(&p->integrator)->energy;

    /* Multipliers that stay in their places mix the swings far better than the paper's do. */
    const frame shuffled = {state.x, phase_is_self_scaled(&plan) ? NULL : state.lambda, state.g};

    record_lowest(&p->lowest, integrator_state_batch(&p->integrator), p->members);
    if (without & WITHOUT_MULTIPLIERS)
        memset(state.lambda, 0,
               p->ring.blocks * CLM_LANES * p->world->problem->dimension * sizeof(double));
    if (plan.shuffle_every && p->at.interval && p->at.interval % plan.shuffle_every == 0 &&
        p->at.interval < plan.intervals && !(without & WITHOUT_SHUFFLE))
        shuffle_members(&p->ring, &shuffled, energy, plan.shuffle_fraction, &p->stream);

    const ring_sums sums = ring_measure(&p->ring, &state, c->threads);
    const double last_eta = p->ring.dynamics.eta;
    plan_interval(&p->ring, &plan, &sums, energy, &p->felt, !(without & WITHOUT_LP));
    if (p->at.interval > 0)
        ease_stiffness(&p->ring, &plan, last_eta, p->integrator.attempts);
    p->view = ring_view_of(&p->ring, energy);
    const uint64_t stage = (p->at.phase + 1) % p->world->settings->phase_count;
    ring_log_add(&c->found->ring, (ring_row){(double)stage, (double)p->at.interval, p->view},
                 plan.intervals, &p->ring, state.x);

    p->at.activity = INTEGRATING;
    if (p->at.interval == plan.intervals)
        end_integration(p, c);
    else if (integrator_begin(&p->integrator, plan.interval, c->threads) != INTEGRATOR_ASKS)
        get_stuck(p, c);
}

static void check_start(paper *p, context *c)
{
    batch *state = integrator_state_batch(&p->integrator);
    const bool may_redraw = p->at.phase == 0 && p->at.redraws++ < MOST_REDRAWS;
    bool finite = true;
    for (size_t member = 0; member < p->members; member++) {
        if (isfinite(state->energy[member]))
            continue;
        finite = false;
        if (!may_redraw)
            break;
        shape_draw(&p->world->shape, p->world->problem, c->worker, &p->stream, member, c->x);
        /* A prior that always gives the same point needs a nudge. */
        if (p->at.redraws > MOST_REDRAWS / 2)
            shape_scatter(&p->world->shape, p->world->problem, &p->stream, c->x);
        lane_put(state->x, state->dimension, member, c->x);
        batch_want(state, member);
    }
    if (finite)
        begin_interval(p, c);
    else if (!may_redraw)
        get_stuck(p, c);
}

static void integrate(paper *p, context *c)
{
    const integrator_status status = integrator_resume(&p->integrator, c->threads);
    if (status == INTEGRATOR_STUCK)
        get_stuck(p, c);
    if (status != INTEGRATOR_DONE)
        return;
    p->at.interval++;
    if (phase(p)->variant && p->at.interval % INTERVALS_BETWEEN_GLANCES == 0)
        ask_state(p, 0, GLANCING);
    else
        begin_interval(p, c);
}

static void step(void *self, context *c)
{
    paper *p = self;
    const bool scaled = phase_is_self_scaled(phase(p));
    p->ring.dynamics.metric = scaled ? p->world->shape.variance : p->ones;
    p->ring.dynamics.weight = scaled ? p->world->shape.weight : p->ones;
    switch ((activity)p->at.activity) {
    case RESTING:
        begin_round(p, c);
        break;
    case STARTING:
        check_start(p, c);
        break;
    case INTEGRATING:
        integrate(p, c);
        break;
    case GLANCING:
        ask_state(p, phase(p)->variant, STARTING);
        p->at.redraws = MOST_REDRAWS;
        break;
    case POLISHING:
        polish(p, c);
        break;
    }
}

/* The round under way may have only just been drawn, so one that has ended comes first. */
static size_t ensemble(void *self, double *points)
{
    paper *p = self;
    if (p->at.rounds > 0)
        memcpy(points, p->ends, p->members * p->world->problem->dimension * sizeof *points);
    else if (p->at.activity != RESTING)
        copy_members(p, points);
    else
        return 0;
    return p->members;
}

static bool view(void *self, ring_view *out)
{
    const paper *p = self;
    *out = p->view;
    if (p->at.activity != INTEGRATING)
        return false;
    const frame state = integrator_state(&p->integrator);
    out->spread = ring_spread(&p->ring, state.x);
    return true;
}

static bool serves(const settings *s, const problem *p)
{
    (void)p;
    return s->method == METHOD_CLM;
}

const strategy clm_integrated_strategy = {.name = "clm",
                                          .serves = serves,
                                          .usual_share = 1,
                                          .least_share = 1,
                                          .members = 16,
                                          .create = create,
                                          .batch = current,
                                          .step = step,
                                          .ensemble = ensemble,
                                          .view = view};
