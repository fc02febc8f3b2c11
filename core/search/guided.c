/* Hopping with the plugin's own moves. Each lane walks alone: it tries the plugin's improvements on
 * its minimum while they gain, kicks when they do not, and starts afresh when kicks stop gaining.
 */
#include "search/strategy.h"

#include <math.h>
#include <string.h>

/* Kicks without gain before a walk is given up. */
enum { PATIENCE = 8 };

typedef struct walk_counts {
    uint64_t lineage, kicks;
} walk_counts;

typedef struct walk_energies {
    double home;    /* the walk's best, from which it kicks */
    double present; /* what the improvements are working on */
} walk_energies;

typedef struct guided {
    descent *descent;
    size_t lanes, team, dimension;
    double *smoothing, *candidate;
    rng stream;
    uint64_t starts;
    walk_counts *counts;
    walk_energies *energies;
    double *homes;
} guided;

static void *create(store *s, const world *w, size_t members, size_t team)
{
    guided *g = store_scratch(s, 1, sizeof *g);
    if (!g)
        return NULL;
    g->team = team;
    g->dimension = w->problem->dimension;
    g->lanes = descent_lanes(g->dimension, members);
    g->descent = descent_create(s, w->problem, &w->shape, g->lanes, allow_coarse(w));
    g->smoothing = smoothing_room(s, w);
    g->candidate = store_scratch(s, g->dimension, sizeof(double));
    g->stream = rng_stream(w->settings->seed, RNG_HOPPING, team);
    KEEP_WORDS(s, g, stream);
    KEEP_WORDS(s, g, starts);
    g->counts = STORE_WORD_STRUCTS(s, "counts", g->lanes, walk_counts);
    g->energies = STORE_REAL_STRUCTS(s, "walk_energies", g->lanes, walk_energies);
    g->homes = store_reals(s, "homes", g->lanes * g->dimension);
    return g;
}

static batch *current(void *self) { return descent_batch(((guided *)self)->descent); }

static void start_afresh(guided *g, const context *c, size_t lane)
{
    g->counts[lane] = (walk_counts){new_lineage(c->id, g->team, g->starts++), 0};
    g->energies[lane] = (walk_energies){INFINITY, INFINITY};
    shape_draw(&c->world->shape, c->world->problem, c->worker, &g->stream, lane, c->x);
    const descent_job job = fresh_job(c, &g->stream, g->smoothing);
    descent_start(g->descent, lane, &job);
}

static void walk_on(guided *g, const context *c, size_t lane, const descent_end *end)
{
    const problem *p = c->world->problem;
    const size_t bytes = g->dimension * sizeof(double);
    walk_energies *e = &g->energies[lane];
    double *home = g->homes + lane * g->dimension;
    rng_handle lent = rng_lend(&g->stream);
    descent_job job = fresh_job(c, NULL, NULL);
    job.x = g->candidate;

    const double energy = end->energy + end->accuracy;
    if (energy < e->home) {
        e->home = end->energy;
        g->counts[lane].kicks = 0;
        memcpy(home, c->x, bytes);
    }
    if (energy < e->present &&
        p->moves->improve(context_self(c), &lent.face, c->x, 1, g->candidate)) {
        e->present = end->energy;
        hurry(c, &g->stream, e->present, &job);
    } else if (isfinite(e->home) && g->counts[lane].kicks++ < PATIENCE) {
        e->present = INFINITY;
        memcpy(g->candidate, home, bytes);
        p->moves->kick(context_self(c), &lent.face, g->candidate);
    } else {
        return;
    }
    fold_into_bounds(p, g->candidate);
    descent_start(g->descent, lane, &job);
}

static void step(void *self, context *c)
{
    guided *g = self;
    descent_step(g->descent, c->threads);
    for (size_t lane = 0; lane < g->lanes; lane++) {
        descent_end end;
        if (take_descent(c, g->descent, lane, g->counts[lane].lineage, &end))
            walk_on(g, c, lane, &end);
        if (descent_idle(g->descent, lane))
            start_afresh(g, c, lane);
    }
}

static size_t ensemble(void *self, double *points)
{
    const guided *g = self;
    size_t count = 0;
    for (size_t lane = 0; lane < g->lanes && g->starts; lane++)
        if (isfinite(g->energies[lane].home))
            memcpy(points + count++ * g->dimension, g->homes + lane * g->dimension,
                   g->dimension * sizeof *points);
    return count;
}

const strategy guided_strategy = {BY_HOPPING, CLM_LANES, create, current, step, ensemble, NULL};
