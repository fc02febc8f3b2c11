/* Self-scaled rounds of coupled local minimizers, for `auto`.
 *
 * With weak damping the multipliers swing the members through the landscape about their centre, and
 * the centre follows their mean gradient: that of a smoothed energy, in which ripples have
 * cancelled. The cost of this hardly grows with the dimension. A round ends with L-BFGS from the
 * centre.
 *
 * Steps are symplectic Euler steps of the paper's equations, at one call for each member. Accuracy
 * along the way would buy nothing: the swings only have to sample.
 */
#include "clm/interval.h"
#include "clm/shuffle.h"
#include "search/ring_view.h"
#include "search/strategy.h"

#include <math.h>
#include <string.h>

enum { SHUFFLE_EVERY = 5 };
static const double SHUFFLE_FRACTION = 0.2;

typedef enum activity { RESTING, SWINGING, POLISHING } activity;

typedef struct rounds {
    const world *world;
    size_t members, team;
    ring ring;
    batch points; /* the members, cut to the bounds */
    double *x[2], *lambda[2];
    double *variance;
    descent *descent;
    double *centre;

    struct {
        uint64_t activity, round, step, steps, frame, lineage, chain;
    } at;
    struct {
        double spread, lead, length, chain_best, round_best;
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
    const size_t n = w->problem->dimension, values = blocks_for(members) * CLM_LANES * n;
    *r = (rounds){.world = w, .members = members, .team = team};
    ring_init(&r->ring, s, w->problem, members);
    batch_init(&r->points, s, w->problem, members, NULL);
    for (size_t k = 0; k < 2; k++) {
        store_enter(s, "frame", k);
        r->x[k] = store_reals(s, "x", values);
        r->lambda[k] = store_reals(s, "lambda", values);
        store_leave(s);
    }
    r->variance = store_scratch(s, n, sizeof(double));
    r->descent = descent_create(s, w->problem, &w->shape, CLM_LANES, allow_coarse(w));
    r->centre = store_reals(s, "centre", n);
    r->stream = rng_stream(w->settings->seed, RNG_ROUNDS, team);
    KEEP_WORDS(s, r, at);
    KEEP_REALS(s, r, plan);
    KEEP_WORDS(s, r, stream);
    KEEP_REALS(s, r, felt);
    KEEP_REALS(s, r, view);
    if (store_failed(s))
        return NULL;
    for (size_t j = 0; j < n; j++)
        r->variance[j] = w->shape.scale[j] * w->shape.scale[j];
    r->ring.dynamics.metric = r->variance;
    r->ring.dynamics.weight = w->shape.weight;
    return r;
}

static batch *current(void *self)
{
    rounds *r = self;
    return r->at.activity == POLISHING ? descent_batch(r->descent) : &r->points;
}

static frame frame_at(const rounds *r, uint64_t k)
{
    return (frame){r->x[k], r->lambda[k], r->points.g};
}

/* Members fly freely, since walls would push the centre about. Outside the box the energy is taken
 * at the nearest point inside. */
static void ask(rounds *r)
{
    const problem *p = r->world->problem;
    const double *x = r->x[r->at.frame];
    for (size_t block = 0, i = 0; block < r->ring.blocks; block++)
        for (size_t j = 0; j < p->dimension; j++, i += CLM_LANES) {
            const double lower = p->lower[j], upper = p->upper[j];
#pragma omp simd
            for (size_t lane = 0; lane < CLM_LANES; lane++) {
                const double above = x[i + lane] > lower ? x[i + lane] : lower;
                r->points.x[i + lane] = above < upper ? above : upper;
            }
        }
    batch_want_first(&r->points, r->members);
    const bool coarse = allow_coarse(r->world);
    for (size_t member = 0; member < r->members; member++)
        r->points.slots[member].coarse = coarse;
}

/* Outside the box the gradient goes on growing as it does inside, on average. */
static void extend_gradients(rounds *r, double kappa)
{
    const double *x = r->x[r->at.frame];
    for (size_t block = 0, i = 0; block < r->ring.blocks; block++)
        for (size_t j = 0; j < r->points.dimension; j++, i += CLM_LANES) {
            const double stiffness = kappa * r->world->shape.weight[j];
#pragma omp simd
            for (size_t lane = 0; lane < CLM_LANES; lane++)
                r->points.g[i + lane] += stiffness * (x[i + lane] - r->points.x[i + lane]);
        }
}

static void scatter(rounds *r)
{
    const size_t n = r->points.dimension, q = r->members;
    const frame f = frame_at(r, r->at.frame);
    const bool multipliers = !(r->world->settings->without & WITHOUT_MULTIPLIERS);
    for (size_t j = 0; j < n; j++) {
        const double width = sqrt(12) * r->plan.spread * r->world->shape.scale[j];
        double mean = 0;
        for (size_t i = 0; i < r->ring.blocks * CLM_LANES; i++) {
            const size_t k = lane_offset(n, i) + j * CLM_LANES;
            f.x[k] = i < q ? width * (rng_uniform(&r->stream) - 0.5) : 0;
            f.lambda[k] = i < q && multipliers ? width * (rng_uniform(&r->stream) - 0.5) : 0;
            mean += f.x[k] / (double)q;
        }
        for (size_t i = 0; i < r->ring.blocks * CLM_LANES; i++)
            f.x[lane_offset(n, i) + j * CLM_LANES] += r->centre[j] - mean;
    }
}

static void begin_round(rounds *r, const context *c)
{
    const world *w = r->world;
    const size_t bytes = w->problem->dimension * sizeof(double);
    const landmark best = lowest_known(c);
    if (r->at.round == 0)
        r->plan.length = 30;
    if (r->at.round > 0 && r->plan.round_best < r->plan.chain_best) {
        r->plan.chain_best = r->plan.round_best;
        r->plan.spread *= rng_log_uniform(&r->stream, 0.3, 1);
        r->plan.lead = 1;
        r->plan.length *= 1.5;
    } else {
        r->plan.chain_best = INFINITY;
        r->plan.length *= 1.2;
        if (r->at.chain++ % 2 == 0 || !best.x) {
            memcpy(r->centre, w->shape.mean, bytes);
            r->plan.spread = 1;
            r->plan.lead = 0.2;
            r->at.lineage = new_lineage(c->id, r->team, r->at.round);
        } else {
            memcpy(r->centre, best.x, bytes);
            r->plan.spread = rng_log_uniform(&r->stream, 0.03, 1);
            r->plan.lead = 1;
            r->at.lineage = best.lineage;
        }
    }
    r->plan.length = fmin(r->plan.length, 8000);
    r->plan.round_best = INFINITY;
    r->at.steps = (uint64_t)r->plan.length;
    r->at.step = 0;
    r->at.round++;
    r->at.activity = SWINGING;
    r->felt = (curvature){0};
    scatter(r);
    ask(r);
}

static void begin_polish(rounds *r, const context *c)
{
    const size_t n = r->points.dimension;
    const double *x = r->x[r->at.frame];
    for (size_t j = 0; j < n; j++) {
        double sum = 0;
        for (size_t i = 0; i < r->members; i++)
            sum += x[lane_offset(n, i) + j * CLM_LANES];
        r->centre[j] = clamp(sum / (double)r->members, r->world->problem->lower[j],
                             r->world->problem->upper[j]);
    }
    r->at.activity = POLISHING;
    descent_job job = fresh_job(c, NULL, NULL);
    job.step *= 0.1 * r->plan.spread;
    hurry(c, &r->stream, lowest_known(c).level.energy, &job);
    for (size_t lane = 0; lane < (size_t)2; lane++) {
        lane_get(r->points.x, n, lane, c->x);
        job.x = lane == 0 ? r->centre : c->x;
        descent_start(r->descent, lane, &job);
    }
}

/* A member in a forbidden region only coasts. */
static void ignore_forbidden(rounds *r)
{
    const size_t n = r->points.dimension;
    for (size_t member = 0; member < r->members; member++)
        for (size_t j = 0; j < n && !isfinite(r->points.energy[member]); j++)
            r->points.g[lane_offset(n, member) + j * CLM_LANES] = 0;
}

static void swing(rounds *r, context *c)
{
    const unsigned without = r->world->settings->without;
    const frame now = frame_at(r, r->at.frame), next = frame_at(r, 1 - r->at.frame);
    const double h = NATURAL_INTERVAL, steps = (double)r->at.steps;
    ignore_forbidden(r);
    if (r->world->problem->bounded)
        extend_gradients(r, curvature_value(&r->felt));
    if (++r->at.step % SHUFFLE_EVERY == 0 && !(without & WITHOUT_SHUFFLE))
        shuffle_members(&r->ring, &(frame){now.x, NULL, now.g}, r->points.energy, SHUFFLE_FRACTION,
                        &r->stream);

    const ring_sums sums = ring_measure(&r->ring, &now, c->threads);
    const double kappa = curvature_update(&r->felt, &sums);
    const double gamma_min = 2 * 1 / ((1 + GAMMA_RATIO) * steps * h);
    couple(&r->ring, gamma_min, GAMMA_RATIO * gamma_min, !(without & WITHOUT_LP));
    const double gain = 2 / (r->plan.lead * steps + (double)r->at.step);
    r->ring.dynamics.eta = kappa > 0 ? (double)r->members * gain / (kappa * h) : 0;
    r->view = ring_view_of(&r->ring, r->points.energy);
    ring_log_add(&c->found->ring, r->at.step, r->at.steps, r->view, &r->ring, now.x);

    /* Moving x with the new multipliers is the same as adding h to gamma. */
    for (size_t i = 0; i < r->members && !(without & WITHOUT_MULTIPLIERS); i++)
        r->ring.gamma[i] += h;
    const bool finite =
        ring_combine(&r->ring, &(combination){1, {&now}, {1}, &now, h}, &next, c->threads);
    if (without & WITHOUT_MULTIPLIERS)
        memset(next.lambda, 0, r->ring.blocks * CLM_LANES * r->points.dimension * sizeof(double));
    if (finite)
        r->at.frame = 1 - r->at.frame;
    if (finite && r->at.step < r->at.steps)
        ask(r);
    else
        begin_polish(r, c);
}

static void polish(rounds *r, context *c)
{
    descent_step(r->descent, 1);
    bool busy = false;
    for (size_t lane = 0; lane < CLM_LANES; lane++) {
        descent_end end;
        if (take_descent(c, r->descent, lane, r->at.lineage, &end))
            r->plan.round_best = fmin(r->plan.round_best, end.energy + end.accuracy);
        busy = busy || !descent_idle(r->descent, lane);
    }
    if (!busy) {
        begin_round(r, c);
    }
}

static void step(void *self, context *c)
{
    rounds *r = self;
    if (r->at.activity == RESTING)
        begin_round(r, c);
    else if (r->at.activity == SWINGING)
        swing(r, c);
    else
        polish(r, c);
}

static size_t ensemble(void *self, double *points)
{
    (void)self;
    (void)points;
    return 0;
}

static bool view(void *self, ring_view *out)
{
    const rounds *r = self;
    if (r->at.activity != SWINGING || r->at.step == 0)
        return false;
    *out = r->view;
    out->spread = ring_spread(&r->ring, r->x[r->at.frame]);
    return true;
}

const strategy rounds_strategy = {BY_CLM, 16, create, current, step, ensemble, view};
