#include "strategy/population.h"

#include <string.h>

void population_init(population *p, store *s, const shape *sh, size_t dimension, size_t room)
{
    *p = (population){.shape = sh, .dimension = dimension, .room = room};
    store_enter(s, "population", 0);
    KEEP_WORDS(s, p, count);
    p->order = store_words(s, "order", room);
    p->individuals = STORE_REAL_STRUCTS(s, "individuals", room, individual);
    p->points = store_reals(s, "points", room * dimension);
    store_leave(s);
}

bool population_offer(population *p, individual new, const double *x, double radius)
{
    if (p->count == p->room && new.energy >= population_at(p, p->count - 1)->energy)
        return false;
    size_t rank = 0;
    while (rank < p->count &&
           shape_distance(p->shape, p->dimension, population_point(p, rank), x, radius) > radius)
        rank++;
    const bool known = rank < p->count;
    if (known && new.energy >= population_at(p, rank)->energy)
        return false;
    if (!known && p->count < p->room) {
        p->order[p->count] = p->count;
        p->count++;
    }

    rank = known ? rank : p->count - 1;
    const size_t row = p->order[rank];
    p->individuals[row] = new;
    memcpy(p->points + row * p->dimension, x, p->dimension * sizeof *x);
    for (; rank > 0 && population_at(p, rank - 1)->energy > new.energy; rank--)
        p->order[rank] = p->order[rank - 1];
    p->order[rank] = row;
    return !known;
}
