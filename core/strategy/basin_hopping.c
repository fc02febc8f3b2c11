/* Population basin hopping: move a known minimum, minimize, keep what is low.
 *
 * A team is one island, whose lanes all breed from one population. An island that has stopped
 * gaining starts afresh, as a new lineage. Every island takes up a record that another has set.
 */
#include "strategy/moves.h"
#include "strategy/strategy.h"

#include <math.h>
#include <string.h>

enum { LEAST_POPULATION = 8 };
/* The share of hops that start from the island's best, and of those that stride. */
static const double FROM_BEST = 0.8, STRIDING_SHARE = 0.5;
/* In scales of the prior: a move that changes no variable by this much is none. */
static const double LEAST_REACH = 1e-10;
/* Two places are one if they differ by less than this share of the move, or of NEAR_REACH. */
static const double SAME_SHARE = 0.1, NEAR_REACH = 0.1;
/* What a move earns for a new member, for bettering its parent, and for bettering the island. The
 * last is raised by its gain over the usual gain, up to MOST_BONUS. */
static const double FOR_MEMBER = 0.05, FOR_BETTER = 0.2, FOR_BEST = 0.5, MOST_BONUS = 4;
/* An island is given up after so many hops without gain, so many more for each variable, and as
 * many again as its last gain took. */
static const double FRUITLESS_HOPS = 60, HOPS_PER_VARIABLE = 20;

/* Without a gradient, hops do well on small problems, and evolution better on those that last,
 * unless they have constraints. */
static const double EARLY_PROMISE = 1.6, EARLY_CALLS = 1500, LATE_PROMISE = 0.12;

enum { FRESH = MOVE_COUNT, MERGE };

typedef struct hop_counts {
    uint64_t move, island, lineage;
    uint64_t widest; /* the variable that was moved furthest */
} hop_counts;

typedef struct hop_values {
    double parent_energy;
    double reach; /* of the move in that variable, in its scale */
} hop_values;

typedef struct hopping {
    descent *descent;
    size_t lanes, team, dimension;
    double *smoothing;
    population population;
    mover mover;
    rng stream;
    struct {
        uint64_t number, lineage, starts, hops, hops_at_gain;
    } island;
    double usual_gain, adopted;
    hop_counts *counts;
    hop_values *values;
    double *parents;
} hopping;

static void *create(store *s, const world *w, size_t members, size_t team)
{
    hopping *h = store_scratch(s, 1, sizeof *h);
    if (!h)
        return NULL;
    h->team = team;
    h->dimension = w->problem->dimension;
    h->lanes = descent_lanes(h->dimension, members);
    h->descent = descent_create(s, w->problem, &w->shape, h->lanes, allow_coarse(w));
    h->smoothing = smoothing_room(s, w);
    population_init(&h->population, s, &w->shape, h->dimension,
                    members > LEAST_POPULATION ? members : LEAST_POPULATION);
    mover_init(&h->mover, s);
    h->stream = rng_stream(w->seed, RNG_HOPPING, team);
    h->adopted = INFINITY;
    KEEP_WORDS(s, h, stream);
    KEEP_WORDS(s, h, island);
    KEEP_REALS(s, h, usual_gain);
    KEEP_REALS(s, h, adopted);
    h->counts = STORE_WORD_STRUCTS(s, "hop_counts", h->lanes, hop_counts);
    h->values = STORE_REAL_STRUCTS(s, "hop_values", h->lanes, hop_values);
    h->parents = store_reals(s, "parents", h->lanes * h->dimension);
    return h;
}

static batch *current(void *self) { return descent_batch(((hopping *)self)->descent); }

static double island_best(const hopping *h)
{
    return h->population.count > 0 ? population_at(&h->population, 0)->energy : INFINITY;
}

static void start_afresh(hopping *h, const context *c, size_t lane)
{
    const world *w = c->world;
    const uint64_t start = h->island.starts++;
    shape_draw(&w->shape, w->problem, c->worker, &h->stream, start, c->x);
    const bool given_first = w->settings->method == METHOD_HOPPING && h->team == 0;
    if (w->shape.starts && (start >= w->shape.starts || !given_first))
        shape_scatter(&w->shape, w->problem, &h->stream, c->x);
    descent_job job = fresh_job(c, &h->stream, h->smoothing);
    hurry(c, &h->stream, lowest_known(c).level.energy, &job);
    h->counts[lane] = (hop_counts){FRESH, h->island.number, h->island.lineage, 0};
    h->values[lane] = (hop_values){INFINITY, 1};
    descent_start(h->descent, lane, &job);
}

/* Descends from c->x, which `move` made from the member of that rank. False if it has not moved. */
static bool launch(hopping *h, const context *c, size_t lane, size_t move, size_t rank)
{
    const individual *parent = population_at(&h->population, rank);
    const double *from = population_point(&h->population, rank);
    fold_into_bounds(c->world->problem, c->x);
    double squares = 0, largest = 0;
    size_t widest = 0;
    for (size_t j = 0; j < h->dimension; j++) {
        const double square = c->world->shape.weight[j] * (c->x[j] - from[j]) * (c->x[j] - from[j]);
        squares += square;
        widest = square > largest ? j : widest;
        largest = square > largest ? square : largest;
    }
    if (!(largest > LEAST_REACH * LEAST_REACH && squares < 1e100))
        return false;

    memcpy(h->parents + lane * h->dimension, from, h->dimension * sizeof *from);
    h->counts[lane] = (hop_counts){move, h->island.number, h->island.lineage, widest};
    h->values[lane] = (hop_values){parent->energy, sqrt(largest)};
    /* With the parent's curvature a descent stays near; without, its first step strides on. */
    descent_job job = {.x = c->x, .step = sqrt(squares), .gamma = parent->gamma};
    if (rng_uniform(&h->stream) < STRIDING_SHARE) {
        job.step *= rng_log_uniform(&h->stream, 0.5, 2);
        job.gamma = 0;
    }
    hurry(c, &h->stream, island_best(h), &job);
    descent_start(h->descent, lane, &job);
    return true;
}

static void hop(hopping *h, const context *c, size_t lane)
{
    const population *p = &h->population;
    for (int attempt = 0; attempt < 8 && p->count > 0; attempt++) {
        const size_t move = mover_choose(&h->mover, p, &h->stream);
        const size_t rank =
            rng_uniform(&h->stream) < FROM_BEST ? 0 : rng_below(&h->stream, p->count);
        memcpy(c->x, population_point(p, rank), h->dimension * sizeof *c->x);
        mover_apply(&h->mover, move, p, rank, &h->stream, c->x);
        if (launch(h, c, lane, move, rank))
            return;
    }
    start_afresh(h, c, lane);
}

/* Lanes work side by side, so a hop often improves on a parent that another has already bettered.
 * Both changes together are then the likeliest next gain. c->x holds the child, `rival` the other.
 */
static void merge(hopping *h, const context *c, size_t lane, size_t rival)
{
    const double *parent = h->parents + lane * h->dimension;
    const double *other = population_point(&h->population, rival);
    for (size_t j = 0; j < h->dimension; j++)
        c->x[j] += other[j] - parent[j];
    launch(h, c, lane, MERGE, 0);
}

static double same_within(const hopping *h, size_t lane)
{
    return SAME_SHARE * fmin(h->values[lane].reach, NEAR_REACH);
}

static void settle(hopping *h, const context *c, size_t lane, const descent_end *end)
{
    const hop_counts *hop = &h->counts[lane];
    if (hop->island != h->island.number)
        return;
    h->island.hops++;
    const double best = island_best(h), parent = h->values[lane].parent_energy;
    const double margin =
        end->accuracy + (isfinite(best) ? population_at(&h->population, 0)->accuracy : 0);
    const double gain = parent - end->energy - margin;
    const bool usable = end->outcome == DESCENT_CONVERGED || end->outcome == DESCENT_GAVE_UP;
    const double radius = same_within(h, lane);
    const bool entered =
        usable &&
        population_offer(&h->population, (individual){end->energy, end->accuracy, end->gamma}, c->x,
                         radius);
    const bool record = usable && end->energy < best - margin;
    if (record)
        h->island.hops_at_gain = h->island.hops;

    const bool better = entered && gain > 0 && isfinite(gain);
    double reward = entered ? FOR_MEMBER : 0;
    if (better) {
        h->usual_gain = h->usual_gain > 0 ? 0.9 * h->usual_gain + 0.1 * gain : gain;
        reward = record ? FOR_BEST + fmin(gain / h->usual_gain, MOST_BONUS) : FOR_BETTER;
    }
    if (hop->move < MOVE_COUNT)
        mover_credit(&h->mover, hop->move, reward, (double)end->steps);
    if (better && best < parent - margin && h->population.count > 1)
        merge(h, c, lane, end->energy < best ? 1 : 0);
}

/* Most failed hops slide back to their parent, which shows long before they arrive. */
static void stop_if_returning(hopping *h, size_t lane)
{
    const double energy = descent_energy(h->descent, lane);
    if (isfinite(energy) && energy >= h->values[lane].parent_energy &&
        descent_near(h->descent, lane, h->parents + lane * h->dimension, same_within(h, lane),
                     h->counts[lane].widest))
        descent_give_up(h->descent, lane);
}

static void renew_island(hopping *h)
{
    h->island.number++;
    h->island.lineage = NO_LINEAGE;
    h->island.hops = h->island.hops_at_gain = 0;
    h->population.count = 0;
}

static void tend_island(hopping *h, const context *c)
{
    const landmark record = lowest_known(c);
    if (record.level.energy < h->adopted - 2 * record.level.accuracy) {
        h->adopted = record.level.energy;
        if (record.level.energy + 2 * record.level.accuracy < island_best(h)) {
            h->island.lineage = record.lineage;
            h->island.hops_at_gain = h->island.hops;
            population_offer(&h->population,
                             (individual){record.level.energy, record.level.accuracy, 0}, record.x,
                             1e-3);
        }
    }
    const double patience = FRUITLESS_HOPS +
                            HOPS_PER_VARIABLE * (double)c->world->shape.free_count +
                            (double)h->island.hops_at_gain;
    if ((double)(h->island.hops - h->island.hops_at_gain) > patience)
        renew_island(h);
    if (h->island.lineage == NO_LINEAGE)
        h->island.lineage = new_lineage(c->id, h->team, h->island.number);
}

static void step(void *self, context *c)
{
    hopping *h = self;
    descent_step(h->descent, c->threads);
    for (size_t lane = 0; lane < h->lanes; lane++) {
        descent_end end;
        if (descent_busy(h->descent, lane))
            stop_if_returning(h, lane);
        if (take_descent(c, h->descent, lane, h->counts[lane].lineage, &end))
            settle(h, c, lane, &end);
    }
    tend_island(h, c);
    const size_t open = open_lanes(c, h->lanes);
    for (size_t lane = 0; lane < open; lane++)
        if (descent_idle(h->descent, lane))
            hop(h, c, lane);
}

static size_t ensemble(void *self, double *points)
{
    const hopping *h = self;
    const size_t count = h->population.count < h->lanes ? h->population.count : h->lanes;
    for (size_t rank = 0; rank < count; rank++)
        memcpy(points + rank * h->dimension, population_point(&h->population, rank),
               h->dimension * sizeof *points);
    return count;
}

static double promise(const void *self, const world *w)
{
    (void)self;
    return secant_serves(w->problem) && !w->problem->constraint_count
               ? LATE_PROMISE + EARLY_PROMISE * youth(w, EARLY_CALLS)
               : 1;
}

static bool serves(const settings *s, const problem *p)
{
    return method_has(s, METHOD_HOPPING, WITHOUT_HOPPING) && !uses_plugin_moves(s, p);
}

const strategy basin_hopping_strategy = {.name = "hopping",
                                         .serves = serves,
                                         .promise = promise,
                                         .descends = true,
                                         .least_share = 0.25,
                                         .usual_share = 0.4,
                                         .members = CLM_LANES,
                                         .create = create,
                                         .batch = current,
                                         .step = step,
                                         .ensemble = ensemble};
