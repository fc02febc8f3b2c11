/* Measures the landscape's scales around the lowest minimum, with a ladder on each side of each
 * variable. If they are far from the prior's, the search takes them instead.
 *
 * A variable's scale is the size of its largest feature. One that has none, such as a linear
 * parameter of a fit, gets the scale at which it raises the energy as much as the others do. */
#include "local/axis.h"
#include "strategy/ladder.h"
#include "strategy/strategy.h"

#include <string.h>

static const double SHARE = 0.03, SHARE_ASTRAY = 0.2, CALLS_PER_VARIABLE = 16;
/* Once the prior has been borne out, the next look waits until the run is so many times older. */
enum { REST = 4 };
/* Unless the prior has proved wrong, so many variables stand for all. */
enum { SAMPLE = 32 };
/* The scale of a feature, as a share of the rung that shows it; that lies up to a decade above. */
static const double FEATURE = 0.3;
/* The prior is off if it is this much wider than the largest feature, or narrower than the least.
 * A variable without features has no true scale, and gets more leeway. */
static const double TOO_WIDE = 300, TOO_NARROW = 8, FEATURELESS = 1e3;
/* A change of a scale by this factor, or of the centre by so many scales, voids the evidence. */
static const double LESSON = 15;
/* As a share of the least feature. */
static const double RESOLUTION = 1e-7;

/* Of one variable, from both ladders. Lengths are 0 if unknown. */
typedef struct reading {
    double least, largest;        /* features */
    double energy;                /* the rise towards the least */
    double distance, rise, power; /* without features: the law that holds */
} reading;

typedef struct gauge {
    batch points;
    double *centre, *width, *scale;
    reading *readings;
    ladder ladders[CLM_LANES];
    uint64_t task_in[CLM_LANES]; /* from 1: twice the variable, and the side */
    level level;
    struct {
        uint64_t records;   /* of the minimum that is being measured, or was last */
        uint64_t nfev;      /* when that began */
        uint64_t next, end; /* tasks; they wrap around */
        uint64_t busy, ready, sure, plateau;
    } at;
} gauge;

static void *create(store *s, const world *w, size_t members, size_t team)
{
    (void)team;
    gauge *g = store_scratch(s, 1, sizeof *g);
    if (!g)
        return NULL;
    const size_t n = w->problem->dimension;
    batch_init(&g->points, s, w->problem, members, NULL);
    g->centre = store_reals(s, "centre", n);
    g->width = store_reals(s, "widths", n);
    g->scale = store_scratch(s, n, sizeof(double));
    g->readings = STORE_REAL_STRUCTS(s, "readings", n, reading);
    KEEP_REALS(s, g, ladders);
    KEEP_WORDS(s, g, task_in);
    KEEP_REALS(s, g, level);
    KEEP_WORDS(s, g, at);
    return g;
}

static batch *current(void *self) { return &((gauge *)self)->points; }

static size_t variables_to_measure(const world *w)
{
    return astray(w) || w->problem->dimension < SAMPLE ? w->problem->dimension : SAMPLE;
}

static void begin(gauge *g, const world *w)
{
    const size_t n = w->problem->dimension;
    memcpy(g->centre, w->lowest.x, n * sizeof(double));
    memcpy(g->width, w->lowest.width, n * sizeof(double));
    memset(g->readings, 0, n * sizeof *g->readings);
    for (size_t lane = 0; lane < CLM_LANES; lane++)
        lane_put(g->points.x, n, lane, g->centre);
    g->level = w->lowest.level;
    g->at.records = w->records;
    g->at.nfev = w->nfev;
    g->at.end = g->at.next + 2 * variables_to_measure(w);
    g->at.busy = 1;
    g->at.sure = w->lowest_is_sure || w->lowest.ground == GROUND_FLAT;
    g->at.plateau = 0;
}

static void take_reading(gauge *g, const ladder *l, size_t j)
{
    reading *r = &g->readings[j];
    if (ladder_flat(l))
        g->at.plateau = j + 1;
    if (l->first > 0 && (r->least == 0 || FEATURE * l->first < r->least)) {
        r->least = FEATURE * l->first;
        r->energy = l->first_rise;
    }
    r->largest = fmax(r->largest, FEATURE * l->last);
    if (l->first == 0 && l->power > 0.1) {
        r->distance = l->below;
        r->rise = l->rise;
        r->power = l->power;
    }
}

/* Gives an idle lane the next ladder that has a rung. False if there is none. */
static bool next_ladder(gauge *g, const world *w, size_t lane)
{
    const problem *p = w->problem;
    while (g->at.next < g->at.end) {
        const uint64_t task = g->at.next++ % (2 * p->dimension);
        const size_t j = task / 2;
        if (p->integer && p->integer[j])
            continue;
        const double at = g->centre[j], room = task % 2 ? p->upper[j] - at : at - p->lower[j];
        /* On a plateau a width is no length of the energy's. */
        const double width = g->width[j] > 1e20 * w->shape.prior_scale[j] ? 0 : g->width[j];
        const double grain =
            fmax(grain_of(g->level.energy, w->shape.noise), g->level.accuracy / 500);
        if (ladder_begin(&g->ladders[lane], at, width, grain, w->shape.prior_scale[j], room)) {
            g->task_in[lane] = task + 1;
            return true;
        }
    }
    return false;
}

static void step_lane(gauge *g, const world *w, size_t lane)
{
    const problem *p = w->problem;
    ladder *l = &g->ladders[lane];
    if (g->task_in[lane] && !ladder_climb(l, g->points.energy[lane] - g->level.energy)) {
        const size_t j = (g->task_in[lane] - 1) / 2;
        take_reading(g, l, j);
        g->points.x[j * CLM_LANES + lane] = g->centre[j];
        g->task_in[lane] = 0;
    }
    if (!g->task_in[lane] && !next_ladder(g, w, lane))
        return;
    const size_t j = (g->task_in[lane] - 1) / 2;
    const double to = g->centre[j] + (g->task_in[lane] % 2 ? -l->distance : l->distance);
    g->points.x[j * CLM_LANES + lane] = clamp(to, p->lower[j], p->upper[j]);
    g->points.slots[lane] = (slot){.wanted = 1, .bare = 1};
}

static bool has_work(const gauge *g, const world *w)
{
    return g->at.records != w->records && w->lowest.x;
}

static void step(void *self, context *c)
{
    gauge *g = self;
    if (!g->at.busy && !g->at.ready && has_work(g, c->world))
        begin(g, c->world);
    if (!g->at.busy)
        return;
    for (size_t lane = 0; lane < CLM_LANES; lane++)
        step_lane(g, c->world, lane);
    g->at.busy = batch_wanted(&g->points) > 0;
    g->at.ready = !g->at.busy;
}

/* The geometric mean of the rises at the features, or else of those at the prior's scales. */
static double typical_rise(const gauge *g, const world *w)
{
    double logs[2] = {0}, counts[2] = {0};
    for (size_t j = 0; j < w->problem->dimension; j++) {
        const reading *r = &g->readings[j];
        const bool featured = r->energy > 0;
        if (featured)
            logs[1] += log(10 * r->energy);
        else if (r->power > 0)
            logs[0] += log(r->rise) + r->power * log(w->shape.prior_scale[j] / r->distance);
        counts[featured] += featured || r->power > 0;
    }
    const size_t kind = counts[1] > 0;
    return exp(logs[kind] / counts[kind]);
}

/* Fills `scale`, and tells whether the prior's is far from it in any variable. */
static bool choose_scales(gauge *g, const world *w)
{
    const problem *p = w->problem;
    const double rise = typical_rise(g, w);
    bool off = false;
    for (size_t j = 0; j < p->dimension; j++) {
        const reading *r = &g->readings[j];
        const double prior = w->shape.prior_scale[j], most = (p->upper[j] - p->lower[j]) / sqrt(12);
        double scale = prior;
        if (r->least > 0)
            scale = prior < r->least ? fmin(r->largest, 10 * r->least) : r->largest;
        else if (r->power > 0)
            scale = r->distance * pow(rise / r->rise, 1 / r->power);
        /* A descent that has stalled on a kink makes features of its own. */
        if (!(scale > 1e-140 && scale < 1e140) || (scale < prior && !g->at.sure))
            scale = prior;
        g->scale[j] = scale = fmin(scale, fmax(most, prior));
        off = off ||
              (r->least > 0 ? prior > TOO_WIDE * scale || TOO_NARROW * prior < fmin(r->least, scale)
                            : prior > FEATURELESS * scale || FEATURELESS * prior < scale);
    }
    return off;
}

static void teach(void *self, world *w)
{
    gauge *g = self;
    if (!g->at.ready)
        return;
    g->at.ready = 0;
    shape *sh = &w->shape;
    const bool off = choose_scales(g, w), sampled = variables_to_measure(w) < w->problem->dimension;
    bool lesson = off != (sh->learned != 0);
    for (size_t j = 0; j < w->problem->dimension; j++) {
        const double least = g->readings[j].least;
        sh->resolution[j] = RESOLUTION * (least > 0 ? fmin(least, g->scale[j]) : g->scale[j]);
        lesson = lesson || (off && (g->scale[j] > LESSON * sh->scale[j] ||
                                    LESSON * g->scale[j] < sh->scale[j] ||
                                    fabs(g->centre[j] - sh->mean[j]) > LESSON * g->scale[j]));
    }
    shape_learn(sh, w->problem, off ? g->centre : NULL, off ? g->scale : NULL);
    w->lessons += lesson;
    w->plateau.variable = g->at.plateau;
    w->plateau.records = g->at.records;
    if (off && sampled)
        g->at.records = 0;
}

static need needs(const void *self, const world *w)
{
    const gauge *g = self;
    if (g->at.busy)
        return (need){.share = INFINITY, .before_end = true};
    const double share = follows_paper(w->settings)    ? 0
                         : astray(w)                   ? SHARE_ASTRAY
                         : w->nfev > REST * g->at.nfev ? SHARE
                                                       : 0;
    return has_work(g, w)
               ? (need){share, CALLS_PER_VARIABLE * (double)variables_to_measure(w), true}
               : (need){0};
}

/* A plugin's own moves know their lengths. */
static bool serves(const settings *s, const problem *p)
{
    return !p->moves && !p->constraint_count && s->phases[s->phase_count - 1].polish;
}

const strategy gauge_strategy = {.name = "survey",
                                 .serves = serves,
                                 .needs = needs,
                                 .teach = teach,
                                 .members = CLM_LANES,
                                 .create = create,
                                 .batch = current,
                                 .step = step};
