#include "strategy/record.h"

#include <math.h>

void record_init(record *r, store *s, const char *name, size_t dimension)
{
    store_enter(s, name, 0);
    r->energy = INFINITY;
    KEEP_REALS(s, r, energy);
    KEEP_WORDS(s, r, found_by);
    r->x = store_reals(s, "x", dimension);
    store_leave(s);
}

void record_lowest(record *r, const batch *b, size_t points)
{
    size_t lowest = points;
    for (size_t point = 0; point < points; point++)
        if (b->energy[point] < r->energy && isfinite(b->energy[point])) {
            r->energy = b->energy[point];
            lowest = point;
        }
    if (lowest < points)
        lane_get(b->x, b->dimension, lowest, r->x);
}
