/* The search itself, for the files behind search.h. */
#pragma once

#include "search/dispatch.h"
#include "search/shares.h"
#include "search/trace.h"

/* A fall smaller than this share of the energy does not prolong the search. */
#define NEGLIGIBLE_GAIN 1e-10

typedef struct search {
    store *store;
    world world;
    evaluator *evaluator;
    dispatcher dispatcher;
    /* The survey, then `world.teams` of each strategy that the method uses. */
    team *teams;
    size_t team_count;
    team *first_of[STRATEGY_COUNT];

    minima minima;
    record best;
    struct {
        uint64_t turns;
        uint64_t in_turn;
        uint64_t points; /* of all finished turns */
        uint64_t rounds;
        uint64_t records_at_gain;
        uint64_t out_of_work; /* in the last turn, every team was */
        uint64_t round_ended; /* in the last turn, one of method = clm did */
        uint64_t runaway;     /* the best point was reached by one */
    } progress;
    double energy_at_gain;
    double seconds;
    shares shares;
    trace trace;

    /* Not part of a checkpoint. */
    run_status status;
    double clock;
    struct account *account;
} search;
