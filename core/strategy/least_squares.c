/* Levenberg-Marquardt descents, for a problem with residuals.
 *
 * A lane walks from a fresh start. It hops from its minimum by drawing one part of the model anew,
 * since a misplaced peak is found again far sooner than all peaks at once. Before each descent it
 * glances at a few such draws, which costs a call each. A whole walk counts as one start.
 *
 * With very many rows all this is done on a sample, and only a minimum that is about the best there
 * goes on to all rows.
 */
#include "problem/draw.h"
#include "problem/residuals.h"
#include "strategy/fitting.h"

#include <string.h>

/* A descent has up to so many glances before it. Few are best where a good start looks bad. */
static const double MOST_GLANCES = 48;
/* Or one for each basin of a frequency, up to this. */
static const double MOST_BASINS = 3000;
/* Small damping strides far, and large damping stays in the nearest basin. */
static const double LEAST_DAMPING = 1e-3, MOST_DAMPING = 10;
static const double HASTE = 0.05;
enum { PATIENT_ONE_IN = 8 };
/* A descent is worth finishing if it is within so many variances of one residual from the lowest.
 */
static const double RIVAL = 20;
/* A walk ends after so many hops in vain, and so many more for each variable that is not linear. */
enum { FAILURES = 2, FAILURES_PER_VARIABLE = 2 };
/* One hop in so many is from the lowest minimum, and one in so many draws all parts anew. */
enum { ERRAND_ONE_IN = 4, LEAP_ONE_IN = 5 };
/* A guess that is all that the plugin gives may be off by up to this many factors of e. */
static const double MOST_SPREAD = 5;
/* A sample's minimum goes on to all rows if it is within this share of the sample's lowest. */
static const double SAMPLE_MARGIN = 0.02;
enum { REMEMBERED = 16 };

enum { GLANCING, DESCENDING, ON_ALL_ROWS, SAMPLING_BEST };

typedef struct walker {
    uint64_t stage, glances_left, failures, lineage;
    uint64_t errand; /* this hop is from the lowest minimum, and no part of the walk */
    uint64_t first,
        end;            /* the variables that it draws anew; or with no end, the first one's part */
    double home_energy; /* of the minimum that it hops from; infinite if there is none */
    double chosen_energy; /* of the best glance; later, of the minimum on the sample */
} walker;

typedef struct least_squares {
    marquardt *descents;
    size_t lanes, team;
    size_t patience;
    bool sampled;
    walker *walkers;
    double *homes, *chosen, *drawn;
    rng stream;
    uint64_t started;
    /* Minima of the sample, with the energy that each came to on all rows. */
    struct {
        double lowest, energy[REMEMBERED], true_energy[REMEMBERED];
    } sample;
    uint64_t remembered;
    uint64_t sampled_gain; /* the nfev_at_gain of the last best point whose sample was looked at */
} least_squares;

static void *create(store *s, const world *w, size_t members, size_t team)
{
    const size_t n = w->problem->dimension;
    least_squares *q = store_scratch(s, 1, sizeof *q);
    if (!q)
        return NULL;
    *q = (least_squares){.descents = marquardt_create(s, w->problem, &w->shape, members),
                         .lanes = members,
                         .team = team,
                         .patience = FAILURES,
                         .sampled = residuals_can_sample(w->problem) && allow_coarse(w),
                         .stream = rng_stream(w->seed, RNG_LEAST_SQUARES, team),
                         .sample.lowest = INFINITY};
    for (size_t j = 0; j < n; j++)
        q->patience += w->problem->parameters[j].linear ? 0 : FAILURES_PER_VARIABLE;
    q->walkers = STORE_WORD_STRUCTS(s, "walkers", members, walker);
    q->homes = store_reals(s, "homes", members * n);
    q->chosen = store_reals(s, "chosen", members * n);
    q->drawn = store_scratch(s, n, sizeof(double));
    KEEP_WORDS(s, q, stream);
    KEEP_WORDS(s, q, started);
    KEEP_REALS(s, q, sample);
    KEEP_WORDS(s, q, remembered);
    KEEP_WORDS(s, q, sampled_gain);
    return q;
}

static batch *current(void *self) { return marquardt_batch(((least_squares *)self)->descents); }

/* From the prior, and not the learned shape: these descents need no scales. A range or a guess says
 * little of a parameter's order of magnitude, so without a plugin's own prior that varies too. */
static void draw(least_squares *q, const context *c, double *x)
{
    const problem *p = c->world->problem;
    if (!problem_draw(p, c->worker, &q->stream, rng_below(&q->stream, MAX_MEMBERS), x))
        shape_draw(&c->world->shape, p, c->worker, &q->stream, 0, x);
    if (c->world->shape.starts)
        shape_scatter(&c->world->shape, p, &q->stream, x);
    if (p->plugin->initial || rng_below(&q->stream, 3) == 0)
        return;
    const double spread = MOST_SPREAD * rng_uniform(&q->stream);
    for (size_t j = 0; j < p->dimension; j++) {
        const bool guessed = p->start && p->start[j] != 0 && rng_below(&q->stream, 3) > 0;
        const double other = (guessed ? p->start[j] : x[j]) * exp(spread * rng_normal(&q->stream));
        x[j] = isfinite(other) && other >= p->lower[j] && other <= p->upper[j] ? other : x[j];
    }
}

/* One part of the model, a few neighbouring variables, or all. */
static void choose_hop(least_squares *q, const problem *p, walker *w)
{
    const clm_parameter *kinds = p->parameters;
    w->first = rng_below(&q->stream, p->dimension);
    for (size_t tries = 0; tries < 4 * p->dimension && kinds[w->first].linear; tries++)
        w->first = rng_below(&q->stream, p->dimension);
    bool parted = false;
    for (size_t j = 0; j < p->dimension; j++)
        parted = parted || (!kinds[j].linear && kinds[j].part != kinds[w->first].part);
    w->end = parted && rng_below(&q->stream, 5) > 0 ? 0 : w->first + 1 + rng_below(&q->stream, 3);
    if (!isfinite(w->home_energy) || rng_below(&q->stream, LEAP_ONE_IN) == 0) {
        w->first = 0;
        w->end = p->dimension;
    }
}

static bool is_drawn_anew(const problem *p, const walker *w, size_t j)
{
    return w->end ? j >= w->first && j < w->end
                  : p->parameters[j].part == p->parameters[w->first].part;
}

static void glance(least_squares *q, const context *c, size_t lane)
{
    const problem *p = c->world->problem;
    const walker *w = &q->walkers[lane];
    const double *lowest = w->errand ? lowest_known(c).x : NULL;
    const double *home = lowest ? lowest : q->homes + lane * p->dimension;
    draw(q, c, c->x);
    /* Linear variables begin at 0, since far too large values would drown the data in rounding. */
    for (size_t j = 0; j < p->dimension; j++)
        c->x[j] = p->parameters[j].linear  ? clamp(0, p->lower[j], p->upper[j])
                  : is_drawn_anew(p, w, j) ? c->x[j]
                                           : home[j];
    marquardt_start(q->descents, lane,
                    &(marquardt_job){.x = c->x, .glance = true, .sampled = q->sampled});
}

static void descend(least_squares *q, const context *c, size_t lane, const double *x)
{
    walker *w = &q->walkers[lane];
    const double rows = q->sampled ? SAMPLE_ROWS : (double)c->world->problem->residual_count;
    const double lowest = q->sampled ? q->sample.lowest : lowest_known(c).level.energy;
    const bool patient = rng_below(&q->stream, PATIENT_ONE_IN) == 0;
    const marquardt_job job = {
        .x = x,
        .damping = rng_log_uniform(&q->stream, LEAST_DAMPING, MOST_DAMPING),
        .bar = fmax(lowest * (1 + fmin(RIVAL / rows, 1)),
                    w->errand || !isfinite(w->home_energy) ? 0 : w->home_energy),
        .haste = patient ? HASTE / 100 : HASTE,
        .sampled = q->sampled};
    w->stage = DESCENDING;
    marquardt_start(q->descents, lane, &job);
}

static void begin(least_squares *q, const context *c, size_t lane)
{
    const problem *p = c->world->problem;
    walker *w = &q->walkers[lane];
    /* That spares all rows the minima that other teams have long since beaten. */
    if (q->sampled && q->sampled_gain != c->world->nfev_at_gain) {
        q->sampled_gain = c->world->nfev_at_gain;
        w->stage = SAMPLING_BEST;
        marquardt_start(q->descents, lane,
                        &(marquardt_job){.x = c->world->best->x, .glance = true, .sampled = true});
        return;
    }
    if (w->lineage == NO_LINEAGE || !isfinite(w->home_energy) || w->failures >= q->patience) {
        *w =
            (walker){.lineage = new_lineage(c->id, q->team, q->started++), .home_energy = INFINITY};
        c->found->counts.descents++;
        if (q->team == 0 && q->started == 1 && (p->start || c->world->shape.starts)) {
            draw_start(c, 0, 0);
            descend(q, c, lane, c->x);
            return;
        }
    }
    w->stage = GLANCING;
    w->chosen_energy = INFINITY;
    w->errand = isfinite(w->home_energy) && rng_below(&q->stream, ERRAND_ONE_IN) == 0;
    choose_hop(q, p, w);
    double basins = 0;
    for (size_t j = 0; j < p->dimension; j++)
        basins = is_drawn_anew(p, w, j) ? fmax(basins, p->parameters[j].basins) : basins;
    w->glances_left =
        (uint64_t)rng_log_uniform(&q->stream, 1, clamp(basins, MOST_GLANCES, MOST_BASINS));
    glance(q, c, lane);
}

/* A walk is evidence for a minimum when it first gets there, and not when a hop falls back. */
static uint64_t lineage_of(const walker *w)
{
    return w->errand || w->failures > 0 ? NO_LINEAGE : w->lineage;
}

static void after_glance(least_squares *q, const context *c, size_t lane, double energy)
{
    const size_t n = c->world->problem->dimension;
    walker *w = &q->walkers[lane];
    if (energy < w->chosen_energy) {
        w->chosen_energy = energy;
        memcpy(q->chosen + lane * n, c->x, n * sizeof *c->x);
    }
    if (w->glances_left-- > 1)
        glance(q, c, lane);
    else if (isfinite(w->chosen_energy))
        descend(q, c, lane, q->chosen + lane * n);
    else
        w->failures++;
}

/* A minimum of the sample that has been there before counts as the one that it came to then. */
static void after_sample(least_squares *q, const context *c, size_t lane, const descent_end *end)
{
    walker *w = &q->walkers[lane];
    const bool lower = end->energy < q->sample.lowest * (1 - SAMPLE_MARGIN);
    q->sample.lowest = fmin(q->sample.lowest, end->energy);
    size_t k = 0;
    const size_t known = q->remembered < REMEMBERED ? q->remembered : REMEMBERED;
    while (k < known && !(fabs(q->sample.energy[k] - end->energy) <= 2 * end->accuracy))
        k++;
    if (k == known && (end->outcome == DESCENT_CONVERGED || lower) &&
        end->energy <= q->sample.lowest * (1 + SAMPLE_MARGIN)) {
        w->stage = ON_ALL_ROWS;
        w->chosen_energy = end->energy;
        const double bar = lowest_known(c).level.energy;
        marquardt_start(q->descents, lane, &(marquardt_job){c->x, LEAST_DAMPING, bar, .haste = 1});
        return;
    }
    landmark lowest = lowest_known(c);
    if (k == known || !same_level(lowest.level, (level){q->sample.true_energy[k], end->accuracy}))
        return;
    const size_t bytes = c->world->problem->dimension * sizeof *c->x;
    lowest.x = memcpy(c->x, lowest.x, bytes);
    lowest.width = memcpy(c->width, lowest.width, bytes);
    lowest.lineage = lineage_of(w);
    c->minima->enter(c, &lowest);
}

static void after_descent(least_squares *q, const context *c, size_t lane, const descent_end *end)
{
    const size_t n = c->world->problem->dimension;
    walker *w = &q->walkers[lane];
    if (w->stage == ON_ALL_ROWS) {
        q->sample.energy[q->remembered % REMEMBERED] = w->chosen_energy;
        q->sample.true_energy[q->remembered++ % REMEMBERED] = end->energy;
    } else if (!w->errand && end->energy * (1 + 1e-6) + end->accuracy < w->home_energy) {
        w->home_energy = end->energy;
        w->failures = 0;
        memcpy(q->homes + lane * n, c->x, n * sizeof *c->x);
    } else {
        w->failures += !w->errand;
    }
    if (q->sampled && w->stage == DESCENDING)
        after_sample(q, c, lane, end);
    else
        enter_fit(c, q->descents, lane, lineage_of(w), end);
}

static void step(void *self, context *c)
{
    least_squares *q = self;
    marquardt_step(q->descents, context_self(c));
    for (size_t lane = 0; lane < q->lanes; lane++) {
        descent_end end;
        if (take_fit(c, q->descents, lane, &end)) {
            if (q->walkers[lane].stage == GLANCING)
                after_glance(q, c, lane, end.energy);
            else if (q->walkers[lane].stage == SAMPLING_BEST)
                q->sample.lowest = fmin(q->sample.lowest, end.energy);
            else
                after_descent(q, c, lane, &end);
        }
        if (marquardt_idle(q->descents, lane))
            begin(q, c, lane);
    }
}

static bool serves(const settings *s, const problem *p) { return fits_by_residuals(s, p); }

const strategy least_squares_strategy = {.name = "least_squares",
                                         .serves = serves,
                                         .least_share = 1,
                                         .usual_share = 1,
                                         .leads = true,
                                         .fresh_starts = true,
                                         .members = 2,
                                         .create = create,
                                         .batch = current,
                                         .step = step};
