/* The lowest distinct minima, and how many independent starts have reached each. */
#pragma once

#include "local/level.h"
#include "problem/shape.h"
#include "search/result.h"

/* A lineage names an independent start. All that descends from that start carries its number. */
#define RECENT_LINEAGES 30

typedef struct tally {
    uint64_t count; /* of lineages */
    uint64_t found_by;
    uint64_t recent[RECENT_LINEAGES]; /* the last of them, so that none counts twice */
} tally;

typedef struct minima {
    const problem *problem;
    const shape *shape;
    size_t room;
    uint64_t count;
    uint64_t *order; /* rows, from the lowest energy up */
    level *levels;
    tally *tallies;
    double *points;
    /* Every start that reached the lowest energy, at whichever of its symmetric places. */
    tally lowest;
    uint64_t records; /* how often another minimum has become the lowest */
} minima;

void minima_init(minima *m, store *s, const problem *p, const shape *sh, size_t room);
void minima_clear(minima *m);

/* Whether there are minima, and all have one energy. */
bool minima_one_level(const minima *m);

/* Whether some minimum's energy is within `blur` of that one. */
bool minima_hold(const minima *m, double energy, double blur);

/* The energy that a minimum must beat to enter: infinite until the table is full. */
double minima_threshold(const minima *m);

/* Enters a converged minimum. `worker` is the caller's, for the plugin's identity hooks. */
void minima_add(minima *m, size_t worker, level l, const double *x, strategy_id by,
                uint64_t lineage);
void minima_merge(minima *m, const minima *from);

/* Whether a point is, to the table's accuracy, at the level of its lowest minimum. */
bool minima_is_lowest(const minima *m, double energy, const double *x);
/* Which minimum a point is, or `count` if none. */
size_t minima_rank_of(const minima *m, double energy, const double *x);

/* The rank-th lowest. */
result_minimum minima_at(const minima *m, size_t rank);
level minima_level(const minima *m, size_t rank);
