/* What a way of searching must offer, and what it is given.
 *
 * A strategy is a machine that asks for a batch of points and is stepped once they have been
 * evaluated. It calls no energy, reads no clock and keeps all that it remembers in named fields of
 * the store. So it can be paused anywhere, and run on any thread, with the same outcome.
 */
#pragma once

#include "local/descent.h"
#include "local/level.h"
#include "strategy/id.h"
#include "strategy/record.h"
#include "strategy/ring_log.h"

/* What all teams know. It changes only between turns. */
typedef struct world {
    const settings *settings;
    const problem *problem;
    shape shape;
    size_t teams;
    /* Of the run's table of minima: */
    size_t minimum_count;
    double threshold; /* the energy that a minimum must beat to enter it */
    bool one_level;   /* it has minima, and all have one energy */
    uint64_t nfev;
    uint64_t nfev_at_gain; /* when the lowest energy last fell by an amount that matters */
} world;

/* What one team has found in its turn. */
typedef struct findings {
    ring_log ring;
    struct {
        uint64_t descents; /* local minimizations ended */
        uint64_t invalid;  /* of them: those that never had a finite energy */
        uint64_t rounds;   /* of method = clm */
        uint64_t stuck;    /* rounds that the integrator could not finish */
        uint64_t runaways;
        uint64_t wrong_gradient;
    } counts;
} findings;

typedef struct landmark {
    level level;
    const double *x;
    uint64_t lineage;
} landmark;

typedef struct context context;

/* The minima that a team knows of: the run's, and its own of this turn. */
typedef struct ledger {
    /* Enters c->x, a converged minimum. */
    void (*enter)(const context *c, level l, uint64_t lineage);
    /* Its energy is infinite if there is none. */
    landmark (*lowest)(const context *c);
    /* Whether some minimum's energy is within `blur` of that one. */
    bool (*holds)(const context *c, double energy, double blur);
} ledger;

struct context {
    const world *world;
    strategy_id id;
    size_t worker; /* whose plugin instance may be used */
    crew *threads; /* that the step may use; NULL unless it runs on worker 0 */
    findings *found;
    double *x; /* room for one point; holds nothing from one step to the next */
    const ledger *minima;
    void *keeper; /* of the ledger */
};

typedef struct strategy {
    strategy_id id;
    /* The members of one team, unless the user says. */
    size_t members;
    /* Makes team number `team`. NULL if out of memory. */
    void *(*create)(store *s, const world *w, size_t members, size_t team);
    /* The batch being asked for. If it wants no point after a step, the team is out of work. */
    batch *(*batch)(void *self);
    /* Digests the batch, if it had asked for one, and asks for the next. */
    void (*step)(void *self, context *c);
    /* Writes up to `members` points, and returns how many. May be NULL. */
    size_t (*ensemble)(void *self, double *points);
    /* False, or NULL, if there is no ring to show. */
    bool (*view)(void *self, ring_view *out);
} strategy;

extern const strategy survey_strategy, multistart_strategy, clm_integrated_strategy,
    clm_annealed_strategy, basin_hopping_strategy, hopping_plugin_moves_strategy;

/* A number that no other start of this run has. */
static inline uint64_t new_lineage(strategy_id id, size_t team, uint64_t serial)
{
    return (serial * MAX_TEAMS + team) * STRATEGY_COUNT + id;
}

/* The plugin instance that this step may call. */
static inline void *context_self(const context *c)
{
    return c->world->problem->instances[0][c->worker];
}

/* Puts into c->x the start that every method gives this member of this round, and returns its
 * stream for further draws. */
rng draw_start(const context *c, uint64_t round, size_t member);

/* Whether the user has sized the search, and so may have many workers to keep busy. */
static inline bool sized_by_user(const settings *s) { return s->teams || s->members; }

/* How many of its lanes a team should fill. Where a lane costs a call, an easy problem is solved
 * soonest by few at a time, so more open as descents end. */
size_t open_lanes(const context *c, size_t lanes);

/* A descent from c->x, a draw from the prior, with no bar. If the plugin has an easier energy and
 * `smoothing` gives room for its parameters, it starts with that. */
descent_job fresh_job(const context *c, rng *stream, double *smoothing);

/* Room for fresh_job's parameters, or NULL if smoothing is not to be used. */
double *smoothing_room(store *s, const world *w);

/* Whether descents may use single precision. */
static inline bool allow_coarse(const world *w) { return !(w->settings->without & WITHOUT_COARSE); }

/* Lets a descent give up if it will not get below `bar`. Now and then the bar is raised, so that
 * the table of minima fills, or the descent is left to run, since narrow valleys look hopeless. */
void hurry(const context *c, rng *stream, double bar, descent_job *job);

/* As descent_take into c->x, and enters the outcome in the findings. A point that the plugin calls
 * invalid comes back as DESCENT_INVALID. */
bool take_descent(context *c, descent *d, size_t lane, uint64_t lineage, descent_end *end);

static inline landmark lowest_known(const context *c) { return c->minima->lowest(c); }
