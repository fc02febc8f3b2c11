/* Starts from every order of magnitude.
 *
 * A box or a guess that reaches towards zero spans many decades, and even draws see only the top
 * one. So a round draws points evenly in the logarithm, looks at their energies, and descends from
 * one of them. It stays inside what the prior or a finite box covers, unless the prior has proved
 * wrong: it then tries larger values too. Such starts crowd around zero, so they all count as one.
 */
#include "strategy/strategy.h"

#include <string.h>

/* The range of the draws, in multiples of the prior's largest values. */
static const double LOWEST = 1e-22, HIGHEST = 1e20;
/* A prior covers so many of its scales about its centre. */
static const double COVER = 3;
/* A range with ends this far apart, or this far above 1, is taken for a sign that the user does not
 * know the scale. */
static const double WIDE = 1e4;

/* Its share of the calls, and the rounds before a run may end: as a precaution, and with cause. */
static const double SHARE[] = {0.01, 0.3};
static const uint64_t LEAST_ROUNDS[] = {2, 8};
enum { POINTS_IN_ROUND = 48, USUAL_COST = 100 };

typedef enum manner { ALL_ALIKE, EACH_ALONE, SOME_AT_ZERO, ONE_OF_BEST, MANNERS } manner;

typedef struct decades {
    batch points;
    descent *descent;
    record chosen;
    rng stream;
    struct {
        uint64_t rounds[2]; /* without and with cause */
        uint64_t looked, eligible, descending;
    } at;
    bool spans, wide;
} decades;

/* The magnitudes that variable j may take. They are equal if it spans no decades. */
typedef struct range {
    double anchor; /* the value nearest to zero */
    double low, high;
} range;

static range range_of(const world *w, size_t j, bool upwards)
{
    const double lower = w->problem->lower[j], upper = w->problem->upper[j];
    const double mean = fabs(w->shape.prior_mean[j]), reach = COVER * w->shape.prior_scale[j];
    const double box = fmax(fabs(lower), fabs(upper)), anchor = clamp(0, lower, upper);
    const double high = isfinite(box) ? fmin(box, HIGHEST * (mean + reach))
                                      : (mean + reach) * (upwards ? HIGHEST : 1);
    const double low = fmax(fabs(anchor), LOWEST * (mean + reach));
    const bool spans = (upwards || mean < reach || isfinite(box)) && high > 10 * low;
    return (range){anchor, spans ? low : high, high};
}

static void *create(store *s, const world *w, size_t members, size_t team)
{
    (void)team;
    decades *d = store_scratch(s, 1, sizeof *d);
    if (!d)
        return NULL;
    batch_init(&d->points, s, w->problem, members, NULL);
    d->descent = descent_create(s, w->problem, &w->shape, 1, false);
    record_init(&d->chosen, s, "chosen", w->problem->dimension);
    d->stream = rng_stream(w->seed, RNG_SURVEY, 1);
    KEEP_WORDS(s, d, stream);
    KEEP_WORDS(s, d, at);
    for (size_t j = 0; j < w->problem->dimension; j++) {
        const range r = range_of(w, j, false);
        d->spans = d->spans || r.low < r.high;
        d->wide =
            d->wide || (r.low < r.high && r.high > WIDE * (r.anchor != 0 ? fmin(r.low, 1) : 1));
    }
    return d;
}

static batch *current(void *self)
{
    decades *d = self;
    return d->at.descending ? descent_batch(d->descent) : &d->points;
}

static bool has_cause(const decades *d, const world *w) { return d->wide || astray(w); }

/* `height` runs from 0 to 1 over the decades. Leaves x[j] as it is if there are none. */
static void place(decades *d, const world *w, size_t j, double height, double *x)
{
    const double lower = w->problem->lower[j], upper = w->problem->upper[j];
    const range r = range_of(w, j, astray(w));
    if (r.low == r.high)
        return;
    const double size =
        r.low * pow(r.high / r.low, height) * (0.25 + 1.5 * rng_uniform(&d->stream));
    const bool up = -size < lower || (size <= upper && rng_bits(&d->stream) & 1);
    x[j] = clamp(up && upper > 0 ? size : -size, lower, upper);
}

static void draw(decades *d, const context *c, uint64_t serial)
{
    const world *w = c->world;
    const size_t n = w->problem->dimension;
    const manner how = (manner)(serial % MANNERS);
    /* Each manner's draws cover the heights evenly. */
    const size_t step = serial / MANNERS;
    const double height = ((double)step + rng_uniform(&d->stream)) * MANNERS / POINTS_IN_ROUND;
    if (how == ONE_OF_BEST && isfinite(w->best->energy)) {
        memcpy(c->x, w->best->x, n * sizeof *c->x);
        place(d, w, rng_below(&d->stream, n), height, c->x);
        return;
    }
    shape_draw(&w->shape, w->problem, c->worker, &d->stream, 0, c->x);
    for (size_t j = 0; j < n; j++)
        if (how == SOME_AT_ZERO && n > 1 && rng_bits(&d->stream) & 1)
            place(d, w, j, 0, c->x);
        else
            place(d, w, j, how == ALL_ALIKE || n == 1 ? height : rng_uniform(&d->stream), c->x);
}

/* Rounds take in turn the lowest point and any. One on the level of the lowest minimum is that
 * minimum again, or its plateau. */
static void choose(decades *d, const context *c)
{
    const bool any = d->at.rounds[1] % 2;
    for (size_t point = 0; point < CLM_LANES; point++) {
        const double energy = d->points.energy[point];
        if (!isfinite(energy) || same_level((level){energy, 0}, lowest_known(c).level))
            continue;
        d->at.eligible++;
        if (any ? rng_below(&d->stream, d->at.eligible) == 0 : energy < d->chosen.energy) {
            d->chosen.energy = energy;
            lane_get(d->points.x, d->points.dimension, point, d->chosen.x);
        }
    }
}

static void descend(decades *d, const context *c)
{
    descent_job job = fresh_job(c, NULL, NULL);
    job.x = d->chosen.x;
    job.careful = has_cause(d, c->world);
    hurry(c, &d->stream, lowest_known(c).level.energy, &job);
    job.haste *= job.careful ? 1e-3 : 1;
    descent_start(d->descent, 0, &job);
    d->at.descending = 1;
}

static void step(void *self, context *c)
{
    decades *d = self;
    if (d->at.descending) {
        descent_end end;
        descent_step(d->descent, NULL);
        d->at.descending = !take_descent(c, d->descent, 0, new_lineage(c->id, 0, 0), &end);
    } else if (d->at.looked > 0) {
        choose(d, c);
        if (d->at.looked == POINTS_IN_ROUND && d->at.eligible > 0)
            descend(d, c);
    }
    if (d->at.descending)
        return;
    if (d->at.looked == POINTS_IN_ROUND) {
        d->at.rounds[has_cause(d, c->world)]++;
        d->at.looked = d->at.eligible = 0;
        d->chosen.energy = INFINITY;
    }
    for (size_t point = 0; point < CLM_LANES; point++) {
        draw(d, c, d->at.looked++);
        batch_ask_energy(&d->points, point, c->x);
    }
}

static need needs(const void *self, const world *w)
{
    const decades *d = self;
    const bool cause = has_cause(d, w);
    if (w->shape.free_count == 0 || (!d->spans && !cause))
        return (need){0};
    return (need){SHARE[cause], USUAL_COST, d->at.rounds[cause] < LEAST_ROUNDS[cause]};
}

static bool serves(const settings *s, const problem *p)
{
    return !follows_paper(s) && !fits_by_residuals(s, p) && !p->moves &&
           !(s->without & WITHOUT_MULTISTART);
}

const strategy decades_strategy = {.name = "multistart",
                                   .serves = serves,
                                   .needs = needs,
                                   .members = CLM_LANES,
                                   .create = create,
                                   .batch = current,
                                   .step = step};
