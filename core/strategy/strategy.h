/* What a way of searching must offer, and what it is given.
 *
 * A strategy is a machine that asks for a batch of points and is stepped once they have been
 * evaluated. It calls no energy, reads no clock and keeps all that it remembers in named fields of
 * the store. So it can be paused anywhere, and run on any thread, with the same outcome.
 */
#pragma once

#include "local/descent.h"
#include "local/secant.h"
#include "problem/residuals.h"
#include "strategy/final_fit.h"
#include "strategy/record.h"
#include "strategy/ring_log.h"

/* A place in catalogue.h. */
typedef size_t strategy_id;
#define MAX_STRATEGIES 64

/* A lineage names an independent start. All that descends from that start carries its number. What
 * is no such start, and so no evidence, has this one. */
#define NO_LINEAGE 0

/* A place where a descent has come to rest. */
typedef struct landmark {
    level level;
    const double *x;
    uint64_t lineage;
    const double *width; /* of each variable, as in local/axis.h */
    ground ground;
} landmark;

/* The answer for a noisy energy. */
typedef struct noisy_answer {
    double *x;
    struct {
        double calls; /* 0 until there is one */
        double mean, error;
        double first; /* the first estimate's error */
    } is;
} noisy_answer;

/* What all teams know. It changes only between turns. */
typedef struct world {
    const settings *settings;
    const problem *problem;
    size_t teams; /* that play in a turn, or the fewest if the search widens */
    /* The settings' seed and 0, unless the run was begun by an earlier release. */
    uint64_t seed, rounds_before, nfev_before;
    uint64_t nfev;         /* with the points that were known already, and cost no call */
    uint64_t nfev_at_gain; /* when the lowest energy last fell by an amount that matters */

    double width; /* how many calls it aims to have under way; 0 if it does not widen */

    shape shape;
    uint64_t lessons; /* how often the shape has changed by much */
    /* From 1: a variable that has no effect at the lowest minimum, while `records` is this. */
    struct {
        uint64_t variable, records;
    } plateau;

    /* With constraints: see search/penalty.h; and linear ones that are proved to leave no point. */
    double *penalty_growth;
    uint64_t contradiction, *conflict;

    /* The noise is too large for descents. Only a strategy that serves noise plays from then on. */
    uint64_t noisy;
    noisy_answer estimate;

    const record *best;
    landmark lowest;     /* in the table of minima; its energy is infinite if there is none */
    uint64_t records;    /* how often another has become the lowest */
    bool best_is_lowest; /* the best point is at that place */
    bool lowest_is_sure; /* it is surely a minimum */
    double threshold;    /* the energy that a minimum must beat to enter the table */
    bool one_level;      /* the table has minima, and all have one energy */

    final_fit fit; /* only of a problem with residuals */
} world;

/* What one team has found in its turn. */
typedef struct findings {
    ring_log ring;
    compliance compliance;
    struct {
        uint64_t descents; /* local minimizations ended */
        uint64_t invalid;  /* of them: those that never had a finite energy */
        uint64_t rounds;   /* of method = clm */
        uint64_t stuck;    /* rounds that the integrator could not finish */
        uint64_t runaways;
        uint64_t wrong_gradient;
    } counts;
} findings;

typedef struct context context;

/* The minima that a team knows of: the run's, and its own of this turn. */
typedef struct ledger {
    void (*enter)(const context *c, const landmark *found);
    /* The minimum whose place c->x is at, if that is no higher than `energy`. */
    bool (*recognize)(const context *c, double energy, landmark *known);
    /* Its energy is infinite if there is none. */
    landmark (*lowest)(const context *c);
    /* Whether some minimum's energy is within `blur` of that one. */
    bool (*holds)(const context *c, double energy, double blur);
} ledger;

struct context {
    const world *world;
    strategy_id id;
    bool fresh_starts;
    size_t worker; /* whose plugin instance may be used */
    crew *threads; /* that the step may use; NULL unless it runs on worker 0 */
    findings *found;
    double *x, *width; /* room for a point each; they hold nothing from one step to the next */
    const ledger *minima;
    void *keeper; /* of the ledger */
};

/* What an aide asks for. It plays beside the others while its calls, with those that it expects to
 * make, are within that share of all calls. */
typedef struct need {
    double share, expected;
    bool before_end; /* the default rule ends no run until this need has gone */
} need;

typedef struct strategy {
    /* In results. Several may have one name. */
    const char *name;
    /* Whether a search with these settings has it. */
    bool (*serves)(const settings *s, const problem *p);

    /* Most strategies have teams that share the turns. Each gets the least share whatever it gains,
     * and its usual share of the rest while nobody gains. Beside one that leads, others get little.
     */
    double least_share, usual_share;
    /* Multiplies both, by what its first team knows. 0 keeps it out of the turn. May be NULL. */
    double (*promise)(const void *self, const world *w);
    bool leads;
    bool serves_noise;
    bool descends;     /* does nothing else, so it finishes by itself what it finds */
    bool solitary;     /* its first team widens by itself, as far as its room goes */
    bool fresh_starts; /* each of its descents is an independent draw from the shape */
    /* An aide has this instead, and one team. */
    need (*needs)(const void *self, const world *w);
    /* Between turns, it may put what it has measured into the world. May be NULL. */
    void (*teach)(void *self, world *w);

    /* The members of one team, unless the user says; and the fewest that it can do with. */
    size_t members, least_members;
    /* The most points in a batch, if that is not one for each member. May be NULL. */
    size_t (*room)(const void *self);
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

/* A number that no other start of this run has. */
static inline uint64_t new_lineage(strategy_id id, size_t team, uint64_t serial)
{
    return (serial * MAX_TEAMS + team) * MAX_STRATEGIES + id + 1;
}

/* For `serves`: whether that method is chosen, or `auto` with that part left in. */
static inline bool method_has(const settings *s, method alone, unsigned part)
{
    return s->method == alone || (s->method == METHOD_AUTO && !(s->without & part));
}

/* `without = hopping, multistart` means the rounds alone, whatever other strategies there are. */
static inline bool rounds_alone(const settings *s)
{
    return s->method == METHOD_AUTO && s->without & WITHOUT_HOPPING &&
           s->without & WITHOUT_MULTISTART;
}

static inline bool uses_plugin_moves(const settings *s, const problem *p)
{
    return p->moves && !(s->without & WITHOUT_MOVES);
}

/* Whether Levenberg-Marquardt leads the search. */
static inline bool fits_by_residuals(const settings *s, const problem *p)
{
    return residuals_guide(p) && s->method == METHOD_AUTO;
}

/* The paper's method and its yardstick do just what the paper does, for as long as they are told.
 */
static inline bool follows_paper(const settings *s)
{
    return s->method == METHOD_CLM || s->method == METHOD_MULTISTART;
}

/* Whether [stop] leaves no room for that round, counted from 0. */
static inline bool past_last_round(const world *w, uint64_t round)
{
    return w->settings->stop.rounds && w->rounds_before + round >= w->settings->stop.rounds;
}

/* For `promise`: falls from just under 1 towards 0, and is a half after that many calls. */
static inline double youth(const world *w, double calls)
{
    return calls / (calls + 1 + (double)w->nfev);
}

static inline bool has_estimate(const world *w) { return w->estimate.is.calls > 0; }

static inline bool on_plateau(const world *w)
{
    return w->lowest.ground == GROUND_FLAT ||
           (w->plateau.variable && w->plateau.records == w->records);
}

/* Whether there are signs that the prior is far off. */
static inline bool astray(const world *w)
{
    return w->shape.learned || on_plateau(w) || !isfinite(w->best->energy);
}

/* The plugin instance that this step may call. */
static inline void *context_self(const context *c)
{
    return c->world->problem->instances[0][c->worker];
}

/* Puts into c->x the start that every method gives this member of this round, and returns its
 * stream for further draws. */
rng draw_start(const context *c, uint64_t round, size_t member);

/* Whether the user has sized the search. */
static inline bool sized_by_user(const settings *s) { return s->teams || s->members; }

static inline bool widens(const settings *s) { return !sized_by_user(s) && !follows_paper(s); }

/* Numbers the rounds of all teams without a clash. Those of the first teams take turns. */
static inline uint64_t round_of_team(const world *w, size_t team, uint64_t round)
{
    return team < w->teams ? round * w->teams + team : ((uint64_t)team << 36) + round;
}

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
 * invalid comes back as DESCENT_INVALID. None comes back untested: the lane goes on to test a point
 * that the table may want, and gives up on any other. */
bool take_descent(context *c, descent *d, size_t lane, uint64_t lineage, descent_end *end);

static inline landmark lowest_known(const context *c) { return c->minima->lowest(c); }
