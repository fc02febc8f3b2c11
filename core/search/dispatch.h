/* Plays one turn of the teams on the threads at hand.
 *
 * A run begins on one thread, and gains others as it goes on. With a cheap energy each thread takes
 * whole teams, and they meet once a turn. With a dearer one, or too few teams, the teams step
 * together and their points are pooled. With a dear one the points flow through a queue, which
 * other ranks share, and no team waits for another. The choice follows the clock, and cannot change
 * the outcome, since a team's turn does not depend on when or where its points are evaluated.
 *
 * With integers the teams always step together, since they share the memo of evaluated points.
 */
#pragma once

#include "problem/flow.h"
#include "problem/handover.h"
#include "problem/memo.h"
#include "search/team.h"

typedef struct dispatcher {
    evaluator *evaluator;
    flow *flow;
    handover *handover; /* if the problem has a recipient, which then gets every point */
    memo *memo;         /* if it has integers */
    const problem *problem;
    crew *threads;
    team *teams;
    size_t team_count; /* its owner keeps this up to date */

    team **in_turn; /* those that were playing when dispatch_turn was called */
    team **playing; /* those of them that still are */
    batch **batches;
    struct seat *seats;
    const halt *when;
    uint64_t horizon; /* a team that has made this many steps in the turn waits for the others */

    double began;                /* on clock_now */
    double seconds_per_point[2]; /* the last two measurements; a lone slow one is noise */
    double team_seconds;         /* that a whole team took in the last turn on threads */
    double saved;                /* by threads, lately; negative on an overloaded machine */
    double alone_until;
} dispatcher;

void dispatcher_init(dispatcher *d, store *s, const problem *p, evaluator *e, size_t threads,
                     team *teams, size_t most_teams, size_t most_points);

/* True once every team's turn is over; false if `when` came due or `allowance` calls were made. */
bool dispatch_turn(dispatcher *d, uint64_t allowance, const halt *when);
