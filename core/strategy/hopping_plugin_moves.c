/* Basin hopping with the plugin's own moves.
 *
 * A walk keeps its lowest minimum, its home, until kicks stop gaining; if the plugin gives it a
 * temperature, it also moves to higher ones now and then. A few lanes serve each walk.
 * A lane runs one chain after another: it kicks the home, or begins afresh if there is none, and
 * tries the plugin's improvements while they gain. Those descents are rough. Only the end of a
 * chain that may belong in the result is polished to full precision.
 */
#include "strategy/strategy.h"

#include <math.h>
#include <string.h>

static const double LANES_PER_WALK = 4;
/* Kicks without gain before a walk is given up, unless the plugin says otherwise. */
static const double USUAL_PATIENCE = 40, MOST_PATIENCE = 1e9;
/* A warm walk that cannot leave its home gets as warm again with each so many kicks. */
static const double STUCK_KICKS = 20;
/* A chain goes on while it is within this many usual gains of its home. */
static const double REACH = 3;
/* A descent gives up when a step gains less than this share of its height above what it must beat.
 */
static const double HASTE = 0.3;
/* An energy that needs warm walks has soft modes, along which a descent is slow to show its worth.
 */
static const double WARM_HASTE = 0.03;

/* A rough descent stops at steps that gain this share of the usual spread between minima. As a
 * share of the energy, that stays between the noise of single precision and a loose tolerance. */
static const double GRAIN = 1e-4, FINEST_COARSE = 1e-7, FINEST = 1e-13, ROUGHEST = 3e-7;
/* Rough energies within this many grains cannot be told apart. */
static const double BLUR = 3;
/* The weight of the newest value in a running mean. */
static const double RECENT = 0.05;
/* One lane in double precision slows its whole block. So polishing that can wait begins only in a
 * window of steps that comes round now and then, where lanes share the cost. */
enum { PERIOD = 512, WINDOW_OPENS = 160, WINDOW = 48 };
/* Chains that begin in that window collect minima for the table. So does one in a few others, once
 * the run is so many times older than its last gain. */
enum { COLLECT_ONE_IN = 3, STALLED = 3 };

/* Minima that have been improved on, remembered by their energy. */
enum { REMEMBERED = 256 };

typedef enum errand { LEAPING, IMPROVING, POLISHING } errand;

typedef struct walk_counts {
    uint64_t lineage;
    uint64_t kicks_left; /* 0 when the walk is over */
    uint64_t stuck;      /* kicks since its home last moved */
} walk_counts;

typedef struct chain_counts {
    uint64_t lineage, errand, collecting;
} chain_counts;

/* A walk's home or a chain's tip. */
typedef struct foothold {
    double energy; /* infinite if there is none yet */
    double gamma;
    double first; /* the energy at which the chain that led here began */
    /* Of a home, the lowest energy of its walk. Of a tip, the energy below which it may become the
     * home without being lower. */
    double mark;
} foothold;

typedef struct guided {
    descent *descent;
    size_t lanes, walks, team, dimension;
    double *smoothing;
    double finest, temperature;
    uint64_t patience;

    rng stream;
    struct {
        uint64_t starts, improved, steps;
    } counts;
    struct {
        double gain;   /* of a chain's improvements */
        double spread; /* between a kick's minimum and its home */
    } usual;
    double improved[REMEMBERED];
    walk_counts *walk;
    chain_counts *chain;
    foothold *homes, *tips;
    double *home_points, *tip_points;
} guided;

static void *create(store *s, const world *w, size_t members, size_t team)
{
    guided *g = store_scratch(s, 1, sizeof *g);
    if (!g)
        return NULL;
    const clm_lanes *lanes = w->problem->lanes[0];
    g->team = team;
    g->dimension = w->problem->dimension;
    g->lanes = descent_lanes(g->dimension, members);
    g->walks = (size_t)ceil((double)g->lanes / LANES_PER_WALK);
    g->finest = allow_coarse(w) && lanes && lanes->has_coarse ? FINEST_COARSE : FINEST;
    const clm_walk *manner = w->problem->walk ? w->problem->walk : &(clm_walk){0};
    g->patience =
        (uint64_t)(manner->patience >= 1 ? fmin(manner->patience, MOST_PATIENCE) : USUAL_PATIENCE);
    g->temperature = isfinite(manner->temperature) ? manner->temperature : 0;
    g->descent = descent_create(s, w->problem, &w->shape, g->lanes, allow_coarse(w));
    g->smoothing = smoothing_room(s, w);
    g->stream = rng_stream(w->seed, RNG_HOPPING, team);
    KEEP_WORDS(s, g, stream);
    KEEP_WORDS(s, g, counts);
    KEEP_REALS(s, g, usual);
    KEEP_REALS(s, g, improved);
    g->walk = STORE_WORD_STRUCTS(s, "walk", g->walks, walk_counts);
    g->chain = STORE_WORD_STRUCTS(s, "chain", g->lanes, chain_counts);
    g->homes = STORE_REAL_STRUCTS(s, "homes", g->walks, foothold);
    g->tips = STORE_REAL_STRUCTS(s, "tips", g->lanes, foothold);
    g->home_points = store_reals(s, "home_points", g->walks * g->dimension);
    g->tip_points = store_reals(s, "tip_points", g->lanes * g->dimension);
    return g;
}

static batch *current(void *self) { return descent_batch(((guided *)self)->descent); }

static double *home_point(const guided *g, size_t walk)
{
    return g->home_points + walk * g->dimension;
}
static double *tip_point(const guided *g, size_t lane)
{
    return g->tip_points + lane * g->dimension;
}

static void copy_point(const guided *g, double *to, const double *from)
{
    memcpy(to, from, g->dimension * sizeof *to);
}

static void add_to_mean(double *mean, double value)
{
    *mean += (*mean > 0 ? RECENT : 1) * (value - *mean);
}

/* The tolerance of a rough descent near that energy, as a share of it. */
static double roughness(const guided *g, double energy)
{
    const bool known = g->usual.spread > 0 && isfinite(energy);
    return known ? clamp(GRAIN * g->usual.spread / fabs(energy), g->finest, ROUGHEST) : ROUGHEST;
}

static double blur(const guided *g, double energy)
{
    return BLUR * roughness(g, energy) * fabs(energy);
}

static bool clearly_below(const guided *g, double energy, double other)
{
    return isfinite(energy) && energy + blur(g, energy) < other;
}

static bool in_window(const guided *g) { return g->counts.steps % PERIOD - WINDOW_OPENS < WINDOW; }

static bool draw_collecting(guided *g, const world *w)
{
    const bool stalled = w->records > 0 && w->nfev > STALLED * w->nfev_at_gain;
    return in_window(g) || (stalled && rng_below(&g->stream, COLLECT_ONE_IN) == 0);
}

/* A rough descent from c->x, which has been moved from the minimum `from`. */
static descent_job rough_job(const guided *g, const context *c, size_t lane, const foothold *from)
{
    descent_job job = fresh_job(c, NULL, NULL);
    job.gamma = from->gamma;
    job.bar = from->energy;
    if (g->chain[lane].collecting)
        job.bar = fmax(job.bar, c->world->threshold);
    job.haste = !isfinite(job.bar) ? 0 : g->temperature > 0 ? WARM_HASTE : HASTE;
    job.rough = roughness(g, from->energy);
    return job;
}

static void launch(guided *g, const context *c, size_t lane, errand purpose, descent_job job)
{
    g->chain[lane].errand = purpose;
    fold_into_bounds(c->world->problem, c->x);
    descent_start(g->descent, lane, &job);
}

/* The point of a listed prior that falls to this start alone, or SIZE_MAX. Every lane takes one in
 * the first step, and after that every new walk. */
static size_t own_point(const guided *g, const world *w, size_t lane, bool new_walk)
{
    if (g->team >= w->teams)
        return SIZE_MAX;
    if (g->counts.steps == 0)
        return g->team * g->lanes + lane;
    if (!new_walk)
        return SIZE_MAX;
    const size_t first_walks = w->problem->moves->kick ? g->walks : g->lanes;
    return (g->lanes + g->counts.starts - 1 - first_walks) * w->teams + g->team;
}

/* A listed point is descended once, as it is given. Copies would repeat that descent call for call,
 * and pass for independent finds. */
static descent_job begin_afresh(guided *g, const context *c, size_t lane, bool new_walk)
{
    const problem *p = c->world->problem;
    const shape *sh = &c->world->shape;
    const size_t own = own_point(g, c->world, lane, new_walk);
    const bool given = own < sh->starts;
    rng_handle lent = rng_lend(&g->stream);
    shape_draw(sh, p, c->worker, &g->stream, given ? own : g->team * g->lanes + lane, c->x);
    if (sh->starts && !given)
        shape_scatter(sh, p, &g->stream, c->x);
    const bool ready =
        given || (p->moves->begin && p->moves->begin(context_self(c), &lent.face, c->x));
    descent_job job = fresh_job(c, &g->stream, ready ? NULL : g->smoothing);
    job.rough = ROUGHEST;
    /* Only exact energies are reported, and even the shortest run should have one. */
    job.exact = g->counts.steps == 0;
    return job;
}

static double warmth(const guided *g, size_t walk)
{
    return g->temperature * (1 + (double)g->walk[walk].stuck / STUCK_KICKS);
}

static void begin_chain(guided *g, const context *c, size_t lane)
{
    const clm_moves *moves = c->world->problem->moves;
    const size_t walk = lane % g->walks;
    foothold *home = &g->homes[walk];
    const bool new_walk = g->walk[walk].kicks_left == 0 || !moves->kick;
    if (new_walk) {
        g->walk[walk] =
            (walk_counts){new_lineage(c->id, g->team, g->counts.starts++), g->patience, 0};
        home->energy = home->mark = INFINITY;
    }
    g->chain[lane].lineage = g->walk[walk].lineage;
    g->chain[lane].collecting = draw_collecting(g, c->world);
    g->tips[lane].energy = INFINITY;
    g->tips[lane].mark = -INFINITY;
    if (!isfinite(home->energy) || !moves->kick) {
        launch(g, c, lane, LEAPING, begin_afresh(g, c, lane, new_walk));
        return;
    }
    rng_handle lent = rng_lend(&g->stream);
    g->walk[walk].kicks_left--;
    g->walk[walk].stuck++;
    copy_point(g, c->x, home_point(g, walk));
    moves->kick(context_self(c), &lent.face, c->x);
    foothold from = *home;
    if (g->temperature > 0)
        g->tips[lane].mark = from.energy -= warmth(g, walk) * log(rng_uniform(&g->stream));
    launch(g, c, lane, LEAPING, rough_job(g, c, lane, &from));
}

static bool may_be_home(const guided *g, const foothold *tip, const foothold *home)
{
    return clearly_below(g, tip->energy, home->energy) ||
           (clearly_below(g, home->energy, tip->energy) && tip->energy < tip->mark);
}

/* Makes c->x the chain's tip, and the walk's home if it may be. True in that case. */
static bool extend_chain(guided *g, const context *c, size_t lane, const descent_end *end)
{
    const size_t walk = lane % g->walks;
    foothold *tip = &g->tips[lane], *home = &g->homes[walk];
    const bool leapt = g->chain[lane].errand == LEAPING;
    if (leapt && isfinite(home->energy))
        add_to_mean(&g->usual.spread, fabs(end->energy - home->energy));
    *tip = (foothold){end->energy, end->gamma, leapt ? end->energy : tip->first, tip->mark};
    copy_point(g, tip_point(g, lane), c->x);
    if (g->chain[lane].lineage != g->walk[walk].lineage || !may_be_home(g, tip, home))
        return false;
    if (clearly_below(g, tip->energy, home->mark))
        g->walk[walk].kicks_left = g->patience;
    const double lowest = fmin(home->mark, tip->energy);
    g->walk[walk].stuck = 0;
    *home = *tip;
    home->mark = lowest;
    /* Chains that set out from a higher home must not undo this step. */
    for (size_t other = walk; other < g->lanes; other += g->walks)
        g->tips[other].mark = fmin(g->tips[other].mark, home->energy + g->temperature);
    copy_point(g, home_point(g, walk), c->x);
    return true;
}

static bool worth_improving(const guided *g, size_t lane)
{
    const double energy = g->tips[lane].energy, home = g->homes[lane % g->walks].energy;
    if (g->usual.gain > 0 && energy > home + REACH * g->usual.gain)
        return false;
    const double alike = blur(g, energy) / BLUR;
    for (size_t k = 0; k < REMEMBERED && k < g->counts.improved; k++)
        if (fabs(g->improved[k] - energy) <= alike)
            return false;
    return true;
}

static bool improve(guided *g, const context *c, size_t lane)
{
    const clm_moves *moves = c->world->problem->moves;
    rng_handle lent = rng_lend(&g->stream);
    g->improved[g->counts.improved++ % REMEMBERED] = g->tips[lane].energy;
    if (!moves->improve ||
        !moves->improve(context_self(c), &lent.face, tip_point(g, lane), 1, c->x))
        return false;
    launch(g, c, lane, IMPROVING, rough_job(g, c, lane, &g->tips[lane]));
    return true;
}

static bool new_to_table(const guided *g, const context *c, double energy)
{
    return energy < c->world->threshold && !c->minima->holds(c, energy, blur(g, energy));
}

/* Whether a chain's end is the lowest so far, or ties with it at a good time. */
static bool may_be_lowest(const guided *g, const context *c, double energy)
{
    double lowest = lowest_known(c).level.energy;
    for (size_t other = 0; other < g->lanes; other++)
        if (g->chain[other].errand == POLISHING)
            lowest = fmin(lowest, g->tips[other].energy);
    return clearly_below(g, energy, lowest) || (in_window(g) && !clearly_below(g, lowest, energy));
}

/* Of c->x. It ends the chain. */
static void polish(guided *g, const context *c, size_t lane, double gamma)
{
    descent_job job = fresh_job(c, NULL, NULL);
    job.gamma = gamma;
    job.exact = true;
    launch(g, c, lane, POLISHING, job);
}

/* Goes on from a rough descent that has ended at c->x. */
static void continue_chain(guided *g, const context *c, size_t lane, const descent_end *end)
{
    const foothold *tip = &g->tips[lane];
    const bool lower = clearly_below(g, end->energy, tip->energy);
    const bool new_home = lower && extend_chain(g, c, lane, end);
    if (g->chain[lane].collecting && !new_home && new_to_table(g, c, end->energy) &&
        (lower || !may_be_lowest(g, c, tip->energy))) {
        polish(g, c, lane, end->gamma);
        return;
    }
    if (lower && (new_home || worth_improving(g, lane)) && improve(g, c, lane))
        return;
    if (!isfinite(tip->energy))
        return;
    if (tip->energy < tip->first)
        add_to_mean(&g->usual.gain, tip->first - tip->energy);
    if (may_be_lowest(g, c, tip->energy)) {
        copy_point(g, c->x, tip_point(g, lane));
        polish(g, c, lane, tip->gamma);
    }
}

static void step(void *self, context *c)
{
    guided *g = self;
    descent_step(g->descent, c->threads);
    for (size_t lane = 0; lane < g->lanes; lane++) {
        const bool polishing = g->chain[lane].errand == POLISHING;
        descent_end end;
        if (take_descent(c, g->descent, lane, g->chain[lane].lineage, &end) && !polishing)
            continue_chain(g, c, lane, &end);
        if (descent_idle(g->descent, lane))
            begin_chain(g, c, lane);
    }
    g->counts.steps++;
}

static size_t ensemble(void *self, double *points)
{
    const guided *g = self;
    size_t count = 0;
    for (size_t walk = 0; walk < g->walks && g->counts.starts > 0; walk++)
        if (isfinite(g->homes[walk].energy))
            copy_point(g, points + count++ * g->dimension, home_point(g, walk));
    return count;
}

static bool serves(const settings *s, const problem *p)
{
    return method_has(s, METHOD_HOPPING, WITHOUT_HOPPING) && uses_plugin_moves(s, p);
}

const strategy hopping_plugin_moves_strategy = {.name = "hopping",
                                                .serves = serves,
                                                .least_share = 0.5,
                                                .usual_share = 1,
                                                .leads = true,
                                                .members = CLM_LANES,
                                                .create = create,
                                                .batch = current,
                                                .step = step,
                                                .ensemble = ensemble};
