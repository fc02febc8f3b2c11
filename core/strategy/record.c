#include "strategy/record.h"

#include <math.h>
#include <string.h>

void record_init_with(record *r, store *s, const char *name, size_t dimension, size_t extras)
{
    store_enter(s, name, 0);
    *r = (record){.energy = INFINITY, .dimension = dimension, .extras = extras};
    r->extra = extras ? store_reals(s, "extra", extras) : NULL;
    KEEP_REALS(s, r, energy);
    KEEP_WORDS(s, r, found_by);
    r->x = store_reals(s, "x", dimension);
    store_leave(s);
}

void record_init(record *r, store *s, const char *name, size_t dimension)
{
    record_init_with(r, s, name, dimension, 0);
}

void compliance_init(compliance *c, store *s, const problem *p)
{
    const size_t m = p->constraint_count;
    c->nearest.energy = c->proven.energy = INFINITY;
    if (m == 0)
        return;
    record_init_with(&c->nearest, s, "nearest", p->dimension, m + 1);
    record_init_with(&c->proven, s, "proven", p->dimension, 2 * m + 1);
}

void record_set(record *r, double energy, const double *x, uint64_t found_by)
{
    r->energy = energy;
    r->found_by = found_by;
    memcpy(r->x, x, r->dimension * sizeof *x);
}

void record_lower(record *r, const record *from)
{
    if (!(from->energy < r->energy))
        return;
    record_set(r, from->energy, from->x, from->found_by);
    if (r->extras)
        memcpy(r->extra, from->extra, r->extras * sizeof *r->extra);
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
