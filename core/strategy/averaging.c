#include "strategy/averaging.h"

#include <math.h>
#include <string.h>

/* In scales of the prior. */
static const double FIRST_SIGMA = 0.5, LEAST_SPREAD = 1e-13, MOST_SPREAD = 3;
/* The energies of a generation are to vary by this much more than the noise, over the root of its
 * size. While they do not, it widens by this factor. */
static const double SIGNAL = 3;
static const double WIDENING = 1.1;
/* With a variance this many times the noise's it is on its way again, and the average begins anew.
 */
static const double UNDER_WAY = 100;
/* Of the first run, in usual sizes. */
static const double FIRST_SIZE = 1.5;
/* A generation has at least this share of the calls of its run. */
static const double SIZE_SHARE = 0.01;
/* The average has weights that grow as this power of time. */
static const double RECENCY = 1.5;
/* A run that the noise has stalled ends at so many calls for each variable, and when it has taken
 * this share of all. The next is larger. */
static const double RUN_CALLS = 2000;
static const double RUN_SHARE = 0.75, GROWTH = 3;
/* A measurement takes this share of the calls so far, and at least so many. The next is due when
 * those have grown by this factor, and by so many measurements. */
static const double MEASURED_SHARE = 0.01, LEAST_MEASURED = 8, SPACING = 1.12, LEAST_SPACING = 4;
/* Two estimates differ if they do by this many standard errors. */
static const double SIGNIFICANT = 2.5;

void averaging_init(averaging *a, store *s, gaussian *g, batch *points)
{
    *a = (averaging){.gaussian = g, .points = points};
    store_enter(s, "averaging", 0);
    a->average = store_reals(s, "average", g->n);
    a->candidate = store_reals(s, "candidate", g->n);
    KEEP_WORDS(s, a, at);
    KEEP_REALS(s, a, is);
    store_leave(s);
}

static void begin_run(averaging *a, const context *c)
{
    const world *w = c->world;
    gaussian *g = a->gaussian;
    shape_draw(&w->shape, w->problem, c->worker, &g->stream, a->at.runs, c->x);
    const bool from_best = a->at.runs == 0 && isfinite(w->best->energy);
    gaussian_begin(g, from_best ? w->best->x : c->x, w->shape.prior_scale, FIRST_SIGMA);
    memcpy(a->average, g->mean, g->n * sizeof *a->average);
    a->is.size = FIRST_SIZE * (double)gaussian_usual_size(g->n) * pow(GROWTH, (double)a->at.runs++);
    a->is.noise = a->is.spread = 0;
    a->at.run_calls = a->at.settled = 0;
    g->at.size = g->at.asked = g->at.told = 0;
}

static void follow(double *mean, double value)
{
    if (isfinite(value))
        *mean += (*mean > 0 ? 0.25 : 1) * (value - *mean);
}

static void digest_generation(averaging *a, const context *c)
{
    gaussian *g = a->gaussian;
    const generation now = gaussian_rank(g);
    follow(&a->is.spread, now.deviation * now.deviation);
    const bool sound = gaussian_learn(g);
    const double aim = 1 + SIGNAL / sqrt((double)g->at.size);
    const bool drowned = a->is.spread < aim * aim * a->is.noise;
    if (drowned && gaussian_spread(g) < MOST_SPREAD)
        g->is.sigma *= WIDENING;
    a->at.settled =
        a->is.spread > UNDER_WAY * a->is.noise ? 0 : a->at.settled + (drowned || a->at.settled);
    const double share = (RECENCY + 1) / (RECENCY + 1 + (double)a->at.settled);
    for (size_t j = 0; j < g->n; j++)
        a->average[j] += share * (g->mean[j] - a->average[j]);

    const double calls = (double)a->at.run_calls;
    const bool stalled = a->at.settled > g->at.generations / 2 &&
                         calls > RUN_CALLS * (double)g->n &&
                         calls > RUN_SHARE * (double)a->at.calls;
    if (!sound || stalled || gaussian_spread(g) < LEAST_SPREAD)
        begin_run(a, c);
}

static void digest_evolution(averaging *a, const context *c)
{
    const double *energy = a->points->energy;
    if (a->at.twin)
        follow(&a->is.noise, pow(energy[a->at.twin - 1] - energy[0], 2) / 2);
    if (gaussian_tell(a->gaussian, a->points))
        digest_generation(a, c);
}

static void ask_evolution(averaging *a, const context *c)
{
    gaussian *g = a->gaussian;
    if (g->at.told == g->at.size)
        gaussian_plan(
            g, fmax(fmax(a->is.size, SIZE_SHARE * (double)a->at.run_calls), c->world->width));
    const size_t count = gaussian_ask(g, a->points, c->x);
    lane_get(a->points->x, g->n, 0, c->x);
    batch_ask_energy(a->points, count, c->x);
    a->at.twin = a->at.asked = count + 1;
    a->at.run_calls += a->at.asked;
}

static void begin_measurement(averaging *a, const context *c)
{
    memcpy(a->candidate, a->average, a->gaussian->n * sizeof *a->candidate);
    fold_into_bounds(c->world->problem, a->candidate);
    const double calls = (double)(c->world->nfev > a->at.calls ? c->world->nfev : a->at.calls);
    a->at.wanted = (uint64_t)fmax(MEASURED_SHARE * calls, LEAST_MEASURED);
    a->at.due = (uint64_t)fmax(SPACING * (double)a->at.calls,
                               (double)a->at.calls + LEAST_SPACING * (double)a->at.wanted);
    a->at.measuring = 1;
    a->at.candidate_run = a->at.runs;
    a->at.candidate_calls = a->at.run_calls;
    a->is.count = a->is.mean = a->is.squares = 0;
}

static void digest_measurement(averaging *a)
{
    for (size_t point = 0; point < a->at.asked; point++) {
        const double energy = a->points->energy[point], offset = energy - a->is.mean;
        if (!isfinite(energy))
            continue;
        a->is.mean += offset / ++a->is.count;
        a->is.squares += offset * (energy - a->is.mean);
    }
    a->at.wanted -= a->at.asked;
    a->at.measuring = a->at.wanted > 0;
    a->at.ready = !a->at.measuring && a->is.count > 1;
}

void averaging_step(averaging *a, const context *c)
{
    a->at.calls += a->at.asked;
    if (a->at.runs == 0)
        begin_run(a, c);
    else if (a->at.measuring)
        digest_measurement(a);
    else
        digest_evolution(a, c);
    if (!a->at.measuring && !a->at.ready && a->at.calls >= a->at.due)
        begin_measurement(a, c);
    if (!a->at.measuring) {
        ask_evolution(a, c);
        return;
    }
    const size_t room = gaussian_room(a->gaussian);
    a->at.asked = a->at.wanted < room ? a->at.wanted : room;
    for (size_t point = 0; point < a->at.asked; point++)
        batch_ask_energy(a->points, point, a->candidate);
}

/* Of two that cannot be told apart, the one from more calls is the likelier to be lower. */
void averaging_teach(averaging *a, world *w)
{
    if (!a->at.ready)
        return;
    a->at.ready = 0;
    noisy_answer *known = &w->estimate;
    const double error = sqrt(a->is.squares / (a->is.count - 1) / a->is.count);
    const double margin = SIGNIFICANT * hypot(error, known->is.error) + 1e-9 * known->is.first;
    const double fall = known->is.calls > 0 ? known->is.mean - a->is.mean : INFINITY;
    const bool surer =
        a->at.candidate_run == a->at.measured_run || a->at.candidate_calls >= a->at.measured_calls;
    if (!(fall > margin || (fall >= -margin && surer)))
        return;
    if (fall > margin)
        w->nfev_at_gain = w->nfev;
    a->at.measured_run = a->at.candidate_run;
    a->at.measured_calls = a->at.candidate_calls;
    known->is.first = known->is.calls > 0 ? known->is.first : error;
    known->is.mean = a->is.mean;
    known->is.error = error;
    known->is.calls = a->is.count;
    memcpy(known->x, a->candidate, a->gaussian->n * sizeof *known->x);
}
