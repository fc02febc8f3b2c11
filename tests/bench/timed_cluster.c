/* ljcluster.so with a stopwatch on its moves and on its pair kernel, for one thread. The seconds
 * appear among the result's figures. */
#include "base/clock.h"
#include "cluster.h"

#include <string.h>

static const clm_moves *moves;
static const clm_lanes *lanes;
static double move_seconds, pair_seconds;

static size_t improve(void *self, clm_rng *rng, const double *x, size_t room, double *points)
{
    const double start = clock_now();
    const size_t count = moves->improve(self, rng, x, room, points);
    move_seconds += clock_now() - start;
    return count;
}

static void kick(void *self, clm_rng *rng, double *x)
{
    const double start = clock_now();
    moves->kick(self, rng, x);
    move_seconds += clock_now() - start;
}

static int begin(void *self, clm_rng *rng, double *x)
{
    const double start = clock_now();
    const int ready = moves->begin(self, rng, x);
    move_seconds += clock_now() - start;
    return ready;
}

static void evaluate(void *self, const clm_block *block)
{
    const double start = clock_now();
    lanes->evaluate(self, block);
    pair_seconds += clock_now() - start;
}

static void write_figures(void *self, const clm_outcome *outcome, clm_sink *sink)
{
    (void)self, (void)outcome;
    sink->figure(sink, "move_seconds", move_seconds);
    sink->figure(sink, "pair_seconds", pair_seconds);
}

static const void *extension(void *self, const char *name)
{
    static const clm_moves timed_moves = {improve, kick, begin};
    static const clm_lanes timed_lanes = {.evaluate = evaluate, .has_coarse = 1};
    static const clm_output figures = {write_figures};
    moves = cluster_extension(self, CLM_EXT_MOVES);
    lanes = cluster_extension(self, CLM_EXT_LANES);
    if (strcmp(name, CLM_EXT_MOVES) == 0)
        return &timed_moves;
    if (strcmp(name, CLM_EXT_LANES) == 0)
        return &timed_lanes;
    return strcmp(name, CLM_EXT_OUTPUT) == 0 ? &figures : cluster_extension(self, name);
}

static bool define(const clm_setup *setup, arena *memory, material *m)
{
    material_use_law(m, (pair_law){.form = PAIR_LENNARD_JONES});
    return lineup_read(setup, (lineup_rule){0}, memory, &m->roster);
}

static void *create(const clm_setup *setup) { return cluster_create(setup, define); }

static const clm_option options[] = {ATOMS_OPTION("38"), FIXED_OPTION, CONFINE_OPTION, {0}};

CLM_PLUGIN(.name = "timed_cluster", .options = options, .create = create,
           .dimension = cluster_dimension, .energy = cluster_energy, .gradient = cluster_gradient,
           .initial = cluster_initial, .destroy = cluster_destroy, .extension = extension);
