/* The search itself, for the files behind search.h. */
#pragma once

#include "search/dispatch.h"
#include "search/shares.h"
#include "search/trace.h"

/* What a second call at the best point has shown; see recheck.h. */
typedef struct rechecks {
    uint64_t calls;   /* between turns */
    uint64_t prepaid; /* 1 if the next of those has been made early, at the end of a run */
    uint64_t due;     /* the nfev from which the next is */
    uint64_t again;   /* the last one disagreed, and the next tells why */
    uint64_t fault;
    double recorded, gave; /* the last: what the search had for the point, and what it got */
    double seen[2];        /* two energies of one point, that show the fault */
    double usual;          /* the size of the first energy */
} rechecks;

/* What an earlier release had spent on this run; see inherit.h. */
typedef struct past {
    uint64_t calls[STRATEGY_COUNT];
    uint64_t nonfinite, wrong_gradient, stuck;
    uint64_t member_count;
} past;

/* Teams that may join a search as it widens. */
enum { MOST_JOINED = 128 };

typedef struct search {
    store *store;
    world world;
    evaluator *evaluator;
    dispatcher dispatcher;
    /* The first are in the catalogue's order; see roster.h. */
    team *teams;
    size_t team_count;
    team *first_of[STRATEGY_COUNT];
    /* The first teams of the method's main strategy, of its ring, and of its fresh starts; the last
     * two may be NULL. */
    team *main, *ring, *starter;
    team *averager; /* that serves noise, or NULL */

    struct {
        uint64_t count, out_of_memory;
        uint64_t ids[MOST_JOINED];
    } joined;

    minima minima;
    record best;
    compliance compliance;
    struct {
        uint64_t turns;
        uint64_t in_turn;
        uint64_t points; /* of all finished turns */
        uint64_t rounds;
        uint64_t records_at_gain;
        uint64_t starts_at_lesson, nfev_at_lesson;
        uint64_t out_of_work; /* in their last turn, every team was, aides aside */
        uint64_t round_ended; /* in that turn, one of method = clm did */
        uint64_t runaway;     /* the best point was reached by one */
        uint64_t leader;      /* from 1: the team that lowered the best point in its last turn */
        uint64_t calls, calls_at_gain; /* true ones, where the world counts known points too */
        uint64_t nfev_at_call;         /* the world's, when the last true one was made */
        uint64_t overdue;              /* the default rule would have ended the run */
    } progress;
    struct {
        double at_gain;
        double early; /* the best after the first few descents */
    } energy;
    double seconds;
    shares shares;
    trace trace;
    rechecks rechecks;
    past past;
    double *past_members;

    /* Not part of a checkpoint. */
    run_status status;
    double clock;
    uint64_t nfev_on_arrival; /* when this process took the run up, plus 1; or 0 */
    struct account *account;
} search;
