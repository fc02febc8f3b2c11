/* The lowest distinct places where descents have come to rest, and how many independent starts have
 * reached each. */
#pragma once

#include "strategy/strategy.h"

#define RECENT_LINEAGES 30

typedef struct tally {
    uint64_t count; /* of lineages */
    /* Of them: those since the shape last changed by much, and the fresh starts among those. */
    uint64_t current, fresh;
    uint64_t found_by;
    uint64_t recent[RECENT_LINEAGES]; /* the last of them, so that none counts twice */
} tally;

typedef struct minimum {
    level level;
    uint64_t ground;
    tally tally;
} minimum;

typedef struct minima {
    const problem *problem;
    const shape *shape;
    size_t room;
    uint64_t count;
    uint64_t *order; /* rows, from the lowest energy up */
    minimum *rows;
    double *points, *widths;
    /* Every start that reached the lowest energy, at whichever of its symmetric places. */
    tally lowest;
    uint64_t records; /* how often another minimum has become the lowest */
} minima;

void minima_init(minima *m, store *s, const problem *p, const shape *sh, size_t room);
void minima_clear(minima *m);

/* The tally of one find. */
tally tally_of(uint64_t lineage, strategy_id by, bool fresh);

/* `worker` is the caller's, for the plugin's identity hooks. `of_level` counts towards `lowest`, if
 * the find is at that level; it may be NULL. */
void minima_add(minima *m, size_t worker, const landmark *found, const tally *finders,
                const tally *of_level);
void minima_merge(minima *m, const minima *from);

/* The rank-th lowest. Its energy is infinite if there is none. */
landmark minima_at(const minima *m, size_t rank);
const tally *minima_tally(const minima *m, size_t rank);

/* Whether that one is surely a minimum. On a kink, two starts must have stopped at the same place.
 */
bool minima_sure(const minima *m, size_t rank);

/* How many energies there are among the sure ones. */
size_t minima_levels(const minima *m);

/* Whether there are minima, and all have one energy. */
bool minima_one_level(const minima *m);

/* Whether some minimum's energy is within `blur` of that one. */
bool minima_hold(const minima *m, double energy, double blur);

/* The energy that a minimum must beat to enter: infinite until the table is full. */
double minima_threshold(const minima *m);

/* Which minimum's place x is at, or `count` if none. */
size_t minima_place_of(const minima *m, const double *x);
/* Which minimum a point is, by its place or a symmetry; or `count`. */
size_t minima_rank_of(const minima *m, double energy, const double *x);
/* Whether a point is at the level or the place of the lowest, or is its copy by a symmetry. */
bool minima_is_lowest(const minima *m, double energy, const double *x);

/* Whether the prior makes a far likelier than b. That breaks ties in the energy. */
bool minima_likelier(const minima *m, const double *a, const double *b);
