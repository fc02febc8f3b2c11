/* Self-scaled rounds of coupled local minimizers, for `auto`.
 *
 * With weak damping the multipliers swing the members through the landscape about their centre, and
 * the centre follows their mean gradient: that of a smoothed energy, in which ripples have
 * cancelled. The cost of this hardly grows with the dimension. Step size and coupling fall with
 * the round's age, so the centre averages over ever more gradients. From time to time L-BFGS looks
 * at what lies under it, and the round goes on while those looks gain.
 *
 * Steps are symplectic Euler steps of the paper's equations, at one call for each member. Accuracy
 * along the way would buy nothing: the swings only have to sample. For the same reason a very rough
 * gradient will do, and without the plugin's the ring takes one from its own energies.
 */
#include "clm/interval.h"
#include "clm/shuffle.h"
#include "strategy/regression.h"
#include "strategy/ring_view.h"
#include "strategy/stiffness.h"
#include "strategy/strategy.h"

#include <math.h>
#include <string.h>

enum { SHUFFLE_EVERY = 5, FIT_EVERY = 25 };
static const double SHUFFLE_FRACTION = 0.2;

/* A round starts at this age, in steps. Later rounds start older, and so settle more slowly. */
static const double FIRST_AGE = 20, AGEING = 1.3, OLDEST_START = 1e4;
/* The first step takes the centre GAIN / age of the way to its goal, and later ones a share that
 * falls as age^-SLOWING. That is slower than noise would ask, which soft directions need; the mean
 * over time takes out the noise. Gamma is DAMPING / age. */
static const double GAIN = 3.5, SLOWING = 0.6, DAMPING = 1;
/* The swings are held near a width that falls as age^-COOLING. */
static const double COOLING = 0.2;
/* In scales of the prior: the width of every fourth round. The others draw theirs. */
static const double USUAL_WIDTH = 0.4, LEAST_WIDTH = 0.03;
/* The centre is a mean over time, with weights that grow as this power of it. */
static const double RECENCY = 2;
/* Each look comes this much later than the last. The round ends when it is ROUND_PATIENCE times as
 * old as at the last look that gained. */
static const double LOOK_SPACING = 1.5, ROUND_PATIENCE = 3;
/* A look's first step, relative to a fresh start's and the round's width. */
static const double LOOK_STEP = 0.1;

/* A round that lasts this many steps doubles its ring. It then takes about as many more calls as it
 * would have, in half the steps. Not so if that takes much memory. */
enum { DOUBLING_STEP = 100, MOST_VARIABLES_TO_DOUBLE = 20000 };

/* Without a gradient its promise grows to this, over about so many calls. */
static const double LATE_PROMISE = 0.55, EARLY_CALLS = 2000;

/* It sees constraints only as steep walls. */
static const double UNDER_CONSTRAINTS = 0.15;

typedef enum activity { RESTING, SWINGING, LOOKING } activity;

typedef struct rounds {
    const world *world;
    size_t members, first_members, most_members, team;
    ring ring;
    batch points; /* the members, cut to the bounds */
    double *x[2], *lambda[2];
    stiffness stiffness;
    descent *descent;
    double *centre;
    record lowest; /* of the members since the last look */

    struct {
        uint64_t activity, round, step, step_at_gain, next_look, frame, lineage, doubled;
    } at;
    struct {
        double width, first_age, best_look, kappa;
    } plan;
    rng stream;
    curvature felt;
    ring_view view;
} rounds;

static void *create(store *s, const world *w, size_t members, size_t team)
{
    rounds *r = store_scratch(s, 1, sizeof *r);
    if (!r)
        return NULL;
    const size_t n = w->problem->dimension;
    const bool doubles = widens(w->settings) && n <= MOST_VARIABLES_TO_DOUBLE;
    const size_t most = doubles ? 2 * members : members, values = blocks_for(most) * CLM_LANES * n;
    *r = (rounds){.world = w, .first_members = members, .most_members = most, .team = team};
    ring_init(&r->ring, s, w->problem, most);
    batch_init(&r->points, s, w->problem, most, NULL);
    for (size_t k = 0; k < 2; k++) {
        store_enter(s, "frame", k);
        r->x[k] = store_reals(s, "x", values);
        r->lambda[k] = store_reals(s, "lambda", values);
        store_leave(s);
    }
    stiffness_init(&r->stiffness, s, &w->shape, n);
    r->ring.dynamics.metric = r->stiffness.metric;
    r->ring.dynamics.weight = r->stiffness.weight;
    r->descent = descent_create(s, w->problem, &w->shape, 2, allow_coarse(w));
    r->centre = store_reals(s, "centre", n);
    record_init(&r->lowest, s, "lowest_member", n);
    r->stream = rng_stream(w->seed, RNG_ROUNDS, team);
    KEEP_WORDS(s, r, at);
    KEEP_REALS(s, r, plan);
    KEEP_WORDS(s, r, stream);
    KEEP_REALS(s, r, felt);
    KEEP_REALS(s, r, view);
    return r;
}

static batch *current(void *self)
{
    rounds *r = self;
    return r->at.activity == LOOKING ? descent_batch(r->descent) : &r->points;
}

static size_t room(const void *self) { return ((const rounds *)self)->most_members; }

/* The sizes follow from `at`, which a checkpoint may have filled. */
static void size_ring(rounds *r)
{
    r->members = r->at.doubled ? r->most_members : r->first_members;
    ring_resize(&r->ring, r->members);
}

static frame frame_at(const rounds *r, uint64_t k)
{
    return (frame){r->x[k], r->lambda[k], r->points.g};
}

/* A plugin's gradient knows nothing of integers, nor of the rise outside constraints. */
static bool estimates_gradient(const problem *p)
{
    return !problem_has_gradient(p) || p->constraint_count > 0 || p->integer;
}

/* Members fly freely, since walls would push the centre about. Outside the box the energy is taken
 * at the nearest point inside. */
static void ask(rounds *r)
{
    const problem *p = r->world->problem;
    const double *x = r->x[r->at.frame];
    for (size_t block = 0; block < r->ring.blocks; block++)
        r->ring.kernels->confine(&r->ring.dynamics, block, x, p->lower, p->upper, r->points.x);
    batch_want_first(&r->points, r->members);
    const bool coarse = allow_coarse(r->world), bare = estimates_gradient(p);
    for (size_t member = 0; member < r->members; member++) {
        r->points.slots[member].coarse = coarse;
        r->points.slots[member].bare = bare;
    }
    r->at.activity = SWINGING;
}

/* A member in a forbidden region only coasts. Outside the box the gradient goes on growing as it
 * does inside, on average. */
static void mend_gradients(rounds *r)
{
    const size_t n = r->points.dimension;
    for (size_t member = 0; member < r->members; member++)
        for (size_t j = 0; j < n && !isfinite(r->points.energy[member]); j++)
            r->points.g[lane_offset(n, member) + j * CLM_LANES] = 0;

    const frame now = frame_at(r, r->at.frame);
    for (size_t block = 0; block < r->ring.blocks && r->world->problem->bounded; block++)
        r->ring.kernels->extend(&r->ring.dynamics, block, &now, r->points.x, r->plan.kappa);
}

static void scatter(rounds *r)
{
    const size_t n = r->points.dimension, q = r->members;
    const frame f = frame_at(r, r->at.frame);
    const bool multipliers = !(r->world->settings->without & WITHOUT_MULTIPLIERS);
    for (size_t j = 0; j < n; j++) {
        const double range = sqrt(12) * r->plan.width * r->world->shape.scale[j];
        double mean = 0;
        for (size_t i = 0; i < r->ring.blocks * CLM_LANES; i++) {
            const size_t k = lane_offset(n, i) + j * CLM_LANES;
            f.x[k] = i < q ? range * (rng_uniform(&r->stream) - 0.5) : 0;
            f.lambda[k] = i < q && multipliers ? range * (rng_uniform(&r->stream) - 0.5) : 0;
            mean += f.x[k] / (double)q;
        }
        for (size_t i = 0; i < r->ring.blocks * CLM_LANES; i++)
            f.x[lane_offset(n, i) + j * CLM_LANES] += r->centre[j] - mean;
    }
}

/* The new members are the others' mirror images in the centre. */
static void double_ring(rounds *r)
{
    const size_t n = r->points.dimension, q = r->members;
    const frame f = frame_at(r, r->at.frame);
    for (size_t i = 0; i < q; i++)
        for (size_t j = 0; j < n; j++) {
            const size_t from = lane_offset(n, i) + j * CLM_LANES;
            const size_t to = lane_offset(n, q + i) + j * CLM_LANES;
            f.x[to] = 2 * r->centre[j] - f.x[from];
            f.lambda[to] = -f.lambda[from];
        }
    r->at.doubled = 1;
    size_ring(r);
}

/* Rounds start in turn from the prior's centre and from the best minimum. */
static void begin_round(rounds *r, const context *c)
{
    const world *w = r->world;
    const landmark best = lowest_known(c);
    const uint64_t round = r->at.round++;
    const bool afresh = round % 2 == 0 || !best.x;
    memcpy(r->centre, afresh ? w->shape.mean : best.x, w->problem->dimension * sizeof(double));
    r->at.lineage = afresh ? new_lineage(c->id, r->team, round) : best.lineage;
    r->plan.width = round % 4 == 0 ? USUAL_WIDTH : rng_log_uniform(&r->stream, LEAST_WIDTH, 1);
    r->plan.first_age = fmin(FIRST_AGE * pow(AGEING, (double)round), OLDEST_START);
    r->plan.best_look = INFINITY;
    r->plan.kappa = 0;
    r->at.step = r->at.step_at_gain = r->at.doubled = 0;
    size_ring(r);
    r->at.next_look = (uint64_t)(LOOK_SPACING * r->plan.first_age);
    r->felt = (curvature){0};
    stiffness_reset(&r->stiffness);
    scatter(r);
    ask(r);
}

static void begin_look(rounds *r, const context *c)
{
    const problem *p = r->world->problem;
    const double bar = lowest_known(c).level.energy;
    for (size_t j = 0; j < p->dimension; j++)
        c->x[j] = clamp(r->centre[j], p->lower[j], p->upper[j]);
    descent_job job = fresh_job(c, NULL, NULL);
    job.step *= LOOK_STEP * r->plan.width;
    hurry(c, &r->stream, bar, &job);
    descent_start(r->descent, 0, &job);
    if (r->lowest.energy < bar) {
        job.x = r->lowest.x;
        descent_start(r->descent, 1, &job);
    }
    r->lowest.energy = INFINITY;
    r->at.activity = LOOKING;
}

static void look(rounds *r, context *c)
{
    descent_step(r->descent, NULL);
    for (size_t lane = 0; lane < 2; lane++) {
        descent_end end;
        if (take_descent(c, r->descent, lane, r->at.lineage, &end) &&
            end.energy + end.accuracy < r->plan.best_look) {
            r->plan.best_look = end.energy - end.accuracy;
            r->at.step_at_gain = r->at.step;
        }
    }
    if (!descent_idle(r->descent, 0) || !descent_idle(r->descent, 1))
        return;
    r->at.next_look = (uint64_t)(LOOK_SPACING * (double)r->at.step);
    if ((double)r->at.step > ROUND_PATIENCE * (double)r->at.step_at_gain)
        begin_round(r, c);
    else
        ask(r);
}

static double age_of(const rounds *r) { return r->plan.first_age + (double)r->at.step; }

static double width_of(const rounds *r)
{
    return r->plan.width * pow(r->plan.first_age / age_of(r), COOLING);
}

static void follow_centre(rounds *r, const context *c, const frame *now)
{
    stiffness_measure(&r->stiffness, &r->ring, now, c->x);
    stiffness_hold(&r->stiffness, &r->ring, now->lambda, width_of(r));
    const double share = (RECENCY + 1) / (RECENCY + (double)r->at.step / SHUFFLE_EVERY);
    for (size_t j = 0; j < r->points.dimension; j++)
        r->centre[j] += share * (c->x[j] - r->centre[j]);
    if (r->at.step % FIT_EVERY == 0 && stiffness_fit(&r->stiffness))
        r->felt = (curvature){0};
}

static void choose_gamma_and_eta(rounds *r, const ring_sums *sums)
{
    const double h = NATURAL_INTERVAL, q = (double)r->members;
    const double age = age_of(r);
    const double gain = GAIN / r->plan.first_age * pow(r->plan.first_age / age, SLOWING);
    const double gamma_min = 2 * DAMPING / ((1 + GAMMA_RATIO) * age * h);
    couple(&r->ring, gamma_min, GAMMA_RATIO * gamma_min,
           !(r->world->settings->without & WITHOUT_LP));

    const size_t values = r->members * r->world->shape.free_count;
    const double kappa = fmax(curvature_update(&r->felt, sums),
                              curvature_for_width(sums, values, gain, width_of(r)));
    r->plan.kappa = isfinite(kappa) ? kappa : 0;
    r->ring.dynamics.eta = r->plan.kappa > 0 ? q * gain / (kappa * h) : 0;
}

/* False if the new points are not finite. */
static bool move_members(rounds *r, const context *c, const frame *now)
{
    const bool multipliers = !(r->world->settings->without & WITHOUT_MULTIPLIERS);
    const frame next = frame_at(r, 1 - r->at.frame);
    /* Moving x with the new multipliers is the same as adding the time step to gamma. */
    for (size_t i = 0; i < r->members && multipliers; i++)
        r->ring.gamma[i] += NATURAL_INTERVAL;
    const combination euler = {1, {now}, {1}, now, NATURAL_INTERVAL};
    if (!ring_combine(&r->ring, &euler, &next, c->threads))
        return false;
    if (!multipliers)
        memset(next.lambda, 0, r->ring.blocks * CLM_LANES * r->points.dimension * sizeof(double));
    r->at.frame = 1 - r->at.frame;
    return true;
}

static void swing(rounds *r, context *c)
{
    const frame now = frame_at(r, r->at.frame);
    record_lowest(&r->lowest, &r->points, r->members);
    if (estimates_gradient(r->world->problem))
        regression_fill_gradients(&r->points, r->members);
    mend_gradients(r);
    if (++r->at.step % SHUFFLE_EVERY == 0) {
        follow_centre(r, c, &now);
        if (!(r->world->settings->without & WITHOUT_SHUFFLE))
            shuffle_members(&r->ring, &(frame){now.x, NULL, now.g}, r->points.energy,
                            SHUFFLE_FRACTION, &r->stream);
    }
    const ring_sums sums = ring_measure(&r->ring, &now, c->threads);
    choose_gamma_and_eta(r, &sums);
    r->view = ring_view_of(&r->ring, r->points.energy);
    ring_log_add(&c->found->ring, (ring_row){0, (double)r->at.step, r->view}, 0, &r->ring, now.x);

    if (!move_members(r, c, &now)) {
        begin_round(r, c);
        return;
    }
    if (r->at.step == DOUBLING_STEP && r->most_members > r->members)
        double_ring(r);
    if (r->at.step < r->at.next_look)
        ask(r);
    else
        begin_look(r, c);
}

static void step(void *self, context *c)
{
    rounds *r = self;
    size_ring(r);
    if (r->at.activity == RESTING)
        begin_round(r, c);
    else if (r->at.activity == SWINGING)
        swing(r, c);
    else
        look(r, c);
}

static bool view(void *self, ring_view *out)
{
    rounds *r = self;
    size_ring(r);
    if (r->at.activity != SWINGING || r->at.step == 0)
        return false;
    *out = r->view;
    out->spread = ring_spread(&r->ring, r->x[r->at.frame]);
    return true;
}

static double promise(const void *self, const world *w)
{
    (void)self;
    if (w->problem->constraint_count > 0)
        return UNDER_CONSTRAINTS;
    return problem_has_gradient(w->problem) ? 1 : LATE_PROMISE * (1 - youth(w, EARLY_CALLS));
}

static bool serves(const settings *s, const problem *p)
{
    (void)p;
    return s->method == METHOD_AUTO && !(s->without & WITHOUT_CLM);
}

const strategy clm_annealed_strategy = {.name = "clm",
                                        .serves = serves,
                                        .promise = promise,
                                        .least_share = 0.25,
                                        .usual_share = 0.3,
                                        .members = 16,
                                        .least_members = 16,
                                        .room = room,
                                        .create = create,
                                        .batch = current,
                                        .step = step,
                                        .view = view};
