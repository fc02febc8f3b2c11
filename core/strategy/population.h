/* The few lowest places that one island of hopping knows, lowest first. Unlike the table of minima
 * it also takes descents that gave up, whose points are rough but good enough to breed from. */
#pragma once

#include "local/descent.h"

typedef struct individual {
    double energy, accuracy, gamma;
} individual;

typedef struct population {
    const shape *shape;
    size_t dimension, room;
    uint64_t count;
    uint64_t *order;
    individual *individuals;
    double *points;
} population;

void population_init(population *p, store *s, const shape *sh, size_t dimension, size_t room);

static inline const individual *population_at(const population *p, size_t rank)
{
    return &p->individuals[p->order[rank]];
}

static inline const double *population_point(const population *p, size_t rank)
{
    return p->points + p->order[rank] * p->dimension;
}

/* Takes a point in if it is low enough. One within `radius` scales of a member is that member
 * again, and the lower of the two stays. True if it entered as a new member. */
bool population_offer(population *p, individual new, const double *x, double radius);
