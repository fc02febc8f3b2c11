/* One strategy at work, with its accounts. A team touches nothing of another's during its turn. */
#pragma once

#include "problem/evaluator.h"
#include "search/minima.h"
#include "strategy/strategy.h"

typedef struct team {
    const strategy *strategy;
    strategy_id id;
    void *self;
    const world *world;
    const minima *known; /* the run's */
    const evaluator *evaluator;
    size_t members;
    size_t bytes; /* of its state */
    double *scratch;
    struct team *next; /* of the same strategy */

    minima minima; /* found in this turn */
    findings found;
    record best; /* its energy starts each turn at the run's */
    uint64_t calls, nonfinite;
    uint64_t known_points; /* that cost no call */
    double *pressure;      /* of each constraint; see penalty.h */
    double width;          /* the calls that it usually has under way */
    /* Depth is the calls that had to be made one after another. */
    struct {
        uint64_t length; /* a depth; 0 if the team sits this turn out */
        uint64_t points, calls, steps, depth;
        uint64_t shared; /* its calls come out of its strategy's share */
        uint64_t over;
        uint64_t out_of_work;
    } turn;
} team;

void team_init(team *t, store *s, const world *w, const minima *known, strategy_id id,
               size_t members, size_t index);

/* The most points in one step, and the most calls. */
size_t team_room(const team *t);
uint64_t team_step_calls(const team *t);

void team_begin_turn(team *t, uint64_t length, double best);
static inline bool team_playing(const team *t) { return t->turn.length > 0 && !t->turn.over; }

/* The batch to evaluate next, or NULL if there is no work, which ends the turn. */
batch *team_ask(team *t, size_t worker, crew *threads);

/* Enters the evaluated batch in the accounts, and steps the strategy. */
void team_tell(team *t, size_t worker, crew *threads);

/* All its calls, with those of an unfinished batch. */
uint64_t team_calls(const team *t);
uint64_t team_nonfinite(const team *t);

/* Merges its own into `c`, with the points of its unfinished batch. */
void team_offer_compliance(const team *t, compliance *c);

/* Lowers `best` to the team's record or to a point of its unfinished batch, if either is lower. */
void team_offer_best(const team *t, record *best);
