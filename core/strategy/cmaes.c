/* An evolution strategy with restarts, for energies so rough that slopes mislead.
 *
 * As in BIPOP-CMA-ES (Hansen, 2009), runs with an ever larger population take turns with small,
 * narrow ones. A run ends as soon as it plainly will not beat the best. One that may have is
 * finished by a descent, which also tests the point.
 */
#include "strategy/averaging.h"

#include <math.h>
#include <string.h>

/* In scales of the prior: the first width of a large run, the least of a small one, and the range
 * within which a run goes on. */
static const double FIRST_SIGMA = 0.55;
static const double NARROWEST_START = 0.01, LEAST_SPREAD = 1e-13, MOST_SPREAD = 1e6;
/* The population's growth from one large run to the next, and the small runs' calls beside theirs.
 */
static const double GROWTH = 2.3;
static const double SMALL_SHARE = 0.3;
/* A run ends when its energies differ by this share of their height above the best, or of what they
 * did at first... */
static const double HOPELESS = 0.02;
static const double FINISHED = 1e-9;
/* ...or when they have not fallen for so many generations, and so many points for each variable. */
static const double FRUITLESS_GENERATIONS = 20;
static const double FRUITLESS_POINTS = 30;
/* Its part of the search's width is the least size of a generation. */
static const double WIDTH_SHARE = 0.8;
/* With a gradient it is only a safeguard, unless it gets below every minimum. */
static const double BESIDE_GRADIENT = 0.06;
static const double IN_THE_LEAD = 3;

/* It sees constraints only as steep walls. */
static const double UNDER_CONSTRAINTS = 0.15;
/* Other strategies settle most small problems within this many calls, over the variables. */
static const double EARLY_CALLS = 4000;
/* A run's end gets a descent if it is within so many of its ranges of the lowest minimum. */
static const double DESCENT_REACH = 10;

typedef struct cmaes {
    gaussian gaussian;
    batch points;
    averaging averaging; /* takes over if the energy is noisy */
    descent *descent;
    record lowest; /* of this run */
    size_t team;
    struct {
        uint64_t runs, large_runs, small, descending, lineage;
        uint64_t calls[2]; /* of large and of small runs */
        uint64_t generation_at_gain;
    } at;
    struct {
        double size;
        double first_range, range; /* from the lowest energy to the median; a running mean */
        double median, lowest_median;
    } run;
} cmaes;

static void *create(store *s, const world *w, size_t members, size_t team)
{
    (void)members;
    cmaes *e = store_scratch(s, 1, sizeof *e);
    if (!e)
        return NULL;
    e->team = team;
    gaussian_init(&e->gaussian, s, w->problem, rng_stream(w->seed, RNG_EVOLUTION, team));
    batch_init(&e->points, s, w->problem, gaussian_room(&e->gaussian) + 1, NULL);
    averaging_init(&e->averaging, s, &e->gaussian, &e->points);
    e->descent = descent_create(s, w->problem, &w->shape, 1, false);
    record_init(&e->lowest, s, "lowest", w->problem->dimension);
    KEEP_WORDS(s, e, at);
    KEEP_REALS(s, e, run);
    return e;
}

static size_t room(const void *self) { return gaussian_room(&((const cmaes *)self)->gaussian) + 1; }

static batch *current(void *self)
{
    cmaes *e = self;
    return e->at.descending ? descent_batch(e->descent) : &e->points;
}

static void begin_run(cmaes *e, const context *c)
{
    const world *w = c->world;
    gaussian *g = &e->gaussian;
    const double usual = (double)gaussian_usual_size(g->n);
    const double large = 2 * usual * pow(GROWTH, (double)(e->at.large_runs + e->team));
    e->at.small =
        e->at.large_runs > 0 && (double)e->at.calls[1] < SMALL_SHARE * (double)e->at.calls[0];
    e->at.large_runs += !e->at.small;
    const double share = rng_uniform(&g->stream);
    e->run.size =
        e->at.small ? usual * pow(fmax(large / GROWTH / 2 / usual, 1), share * share) : large;
    const double sigma =
        e->at.small ? rng_log_uniform(&g->stream, NARROWEST_START, FIRST_SIGMA) : FIRST_SIGMA;

    shape_draw(&w->shape, w->problem, c->worker, &g->stream, e->at.runs++, c->x);
    /* A wide run covers most from near the centre. */
    for (size_t j = 0; j < g->n && !e->at.small; j++)
        c->x[j] += 0.5 * (w->shape.mean[j] - c->x[j]);
    const bool from_best =
        e->at.small && isfinite(w->best->energy) && rng_uniform(&g->stream) < 0.5;
    gaussian_begin(g, from_best ? w->best->x : c->x, w->shape.scale, sigma);
    e->at.lineage = from_best ? w->lowest.lineage : new_lineage(c->id, e->team, e->at.runs);
    e->at.generation_at_gain = 0;
    e->run.first_range = e->run.range = 0;
    e->run.median = e->run.lowest_median = e->lowest.energy = INFINITY;
}

static bool run_is_over(cmaes *e, const context *c, generation now)
{
    const gaussian *g = &e->gaussian;
    const double size = (double)g->at.size, range = now.median - now.lowest;
    if (isfinite(range)) {
        e->run.first_range = e->run.first_range > 0 ? e->run.first_range : range;
        e->run.range += (e->run.range > 0 ? 0.3 : 1) * (range - e->run.range);
        e->run.median =
            isfinite(e->run.median) ? 0.7 * e->run.median + 0.3 * now.median : now.median;
    }
    if (e->run.median < e->run.lowest_median) {
        e->run.lowest_median = e->run.median;
        e->at.generation_at_gain = g->at.generations;
    }
    const double fruitless = (double)(g->at.generations - e->at.generation_at_gain);
    const double height =
        e->lowest.energy - fmin(c->world->best->energy, lowest_known(c).level.energy);
    const double least =
        fmax(HOPELESS * height, FINISHED * e->run.first_range) + LEVEL_SHARE * fabs(now.lowest);
    const double spread = gaussian_spread(g);
    return (isfinite(range) && g->at.generations > 3 && e->run.range <= least) ||
           fruitless > FRUITLESS_GENERATIONS + FRUITLESS_POINTS * (double)g->n / size ||
           spread < LEAST_SPREAD || spread > MOST_SPREAD;
}

static void end_run(cmaes *e, const context *c)
{
    const double bar = lowest_known(c).level.energy;
    e->at.descending =
        isfinite(e->lowest.energy) && e->lowest.energy - DESCENT_REACH * e->run.range <= bar;
    if (!e->at.descending) {
        begin_run(e, c);
        return;
    }
    descent_job job = fresh_job(c, NULL, NULL);
    job.x = e->lowest.x;
    job.step *= clamp(gaussian_spread(&e->gaussian), LEAST_SPREAD, 1);
    hurry(c, &e->gaussian.stream, bar, &job);
    descent_start(e->descent, 0, &job);
}

static void digest_generation(cmaes *e, const context *c)
{
    gaussian *g = &e->gaussian;
    const generation now = gaussian_rank(g);
    e->at.calls[e->at.small] += g->at.size;
    if (now.lowest < e->lowest.energy) {
        e->lowest.energy = now.lowest;
        gaussian_point(g, now.best, e->lowest.x);
    }
    if (!gaussian_learn(g) || run_is_over(e, c, now))
        end_run(e, c);
}

static void step(void *self, context *c)
{
    cmaes *e = self;
    gaussian *g = &e->gaussian;
    descent_end end;
    if (c->world->noisy) {
        e->at.descending = 0;
        averaging_step(&e->averaging, c);
        return;
    }
    if (e->at.descending) {
        descent_step(e->descent, NULL);
        e->at.descending = !take_descent(c, e->descent, 0, e->at.lineage, &end);
        if (!e->at.descending)
            begin_run(e, c);
    } else if (e->at.runs == 0) {
        begin_run(e, c);
    } else if (gaussian_tell(g, &e->points)) {
        digest_generation(e, c);
    }
    if (e->at.descending)
        return;
    const double width = problem_has_gradient(g->problem) ? 0 : WIDTH_SHARE * c->world->width;
    if (g->at.told == g->at.size)
        gaussian_plan(g, fmax(e->run.size, fmin(width, GAUSSIAN_BATCH)));
    gaussian_ask(g, &e->points, c->x);
}

static void teach(void *self, world *w) { averaging_teach(&((cmaes *)self)->averaging, w); }

static double promise(const void *self, const world *w)
{
    const cmaes *e = self;
    if (e->at.runs > 0 && e->lowest.energy < w->lowest.level.energy)
        return IN_THE_LEAD;
    if (problem_has_gradient(w->problem))
        return BESIDE_GRADIENT * (1 - youth(w, EARLY_CALLS / 2));
    const bool hampered = w->problem->constraint_count > 0 && !w->problem->integer;
    return (hampered ? UNDER_CONSTRAINTS : 1) *
           (1 - youth(w, EARLY_CALLS / (double)w->problem->dimension));
}

static bool serves(const settings *s, const problem *p)
{
    return method_has(s, METHOD_CMAES, WITHOUT_CMAES) && !rounds_alone(s) &&
           (s->method == METHOD_CMAES || !uses_plugin_moves(s, p));
}

const strategy cmaes_strategy = {.name = "cmaes",
                                 .serves = serves,
                                 .least_share = 0.6,
                                 .usual_share = 1,
                                 .promise = promise,
                                 .solitary = true,
                                 .serves_noise = true,
                                 .teach = teach,
                                 .members = CLM_LANES,
                                 .room = room,
                                 .create = create,
                                 .batch = current,
                                 .step = step};
