#include "search/minima.h"

#include <math.h>
#include <string.h>

/* In scales of the prior. Points this close are one minimum if their energies agree... */
static const double NEAR = 1e-3;
/* ...and this close, even if they do not, as at the tip of a cone. */
static const double SAME_PLACE = 1e-7;

void minima_init(minima *m, store *s, const problem *p, const shape *sh, size_t room)
{
    *m = (minima){.problem = p, .shape = sh, .room = room};
    store_enter(s, "minima", 0);
    KEEP_WORDS(s, m, count);
    KEEP_WORDS(s, m, lowest);
    KEEP_WORDS(s, m, records);
    m->order = store_words(s, "order", room);
    m->levels = STORE_REAL_STRUCTS(s, "levels", room, level);
    m->tallies = STORE_WORD_STRUCTS(s, "tallies", room, tally);
    m->points = store_reals(s, "points", room * p->dimension);
    store_leave(s);
}

void minima_clear(minima *m) { m->count = m->lowest.count = 0; }

level minima_level(const minima *m, size_t rank) { return m->levels[m->order[rank]]; }

bool minima_one_level(const minima *m)
{
    return m->count > 0 && same_level(minima_level(m, 0), minima_level(m, m->count - 1));
}

bool minima_hold(const minima *m, double energy, double blur)
{
    for (size_t rank = 0; rank < m->count; rank++)
        if (fabs(minima_level(m, rank).energy - energy) <= blur)
            return true;
    return false;
}

double minima_threshold(const minima *m)
{
    return m->count < m->room ? INFINITY : minima_level(m, m->count - 1).energy;
}

static double *point_in(const minima *m, size_t row)
{
    return m->points + row * m->problem->dimension;
}

result_minimum minima_at(const minima *m, size_t rank)
{
    const size_t row = m->order[rank];
    return (result_minimum){.energy = m->levels[row].energy,
                            .x = point_in(m, row),
                            .times_found = m->tallies[row].count,
                            .found_by = (strategy_id)m->tallies[row].found_by,
                            .converged = true};
}

static size_t remembered(const tally *t)
{
    return t->count < RECENT_LINEAGES ? t->count : RECENT_LINEAGES;
}

static void tally_merge(tally *t, const tally *from)
{
    if (t->count == 0)
        t->found_by = from->found_by;
    for (size_t k = 0; k < remembered(from); k++) {
        bool known = false;
        for (size_t i = 0; i < remembered(t); i++)
            known = known || t->recent[i] == from->recent[k];
        if (!known)
            t->recent[t->count++ % RECENT_LINEAGES] = from->recent[k];
    }
    t->count += from->count - remembered(from);
}

static bool same_minimum(const minima *m, size_t worker, size_t row, level l, const double *x)
{
    const problem *p = m->problem;
    const bool level_with = same_level(m->levels[row], l);
    const double radius = level_with ? NEAR : SAME_PLACE;
    if (shape_distance(m->shape, p->dimension, point_in(m, row), x, radius) <= radius)
        return true;
    return level_with && p->identity && p->identity->same &&
           p->identity->same(p->instances[0][worker], point_in(m, row), x);
}

static size_t find(const minima *m, size_t worker, level l, const double *x)
{
    size_t rank = 0;
    while (rank < m->count && !same_minimum(m, worker, m->order[rank], l, x))
        rank++;
    return rank;
}

size_t minima_rank_of(const minima *m, double energy, const double *x)
{
    return find(m, 0, (level){energy, 0}, x);
}

static void enter(minima *m, size_t worker, level l, const double *x, const tally *t)
{
    size_t rank = find(m, worker, l, x);
    const bool known = rank < m->count;
    if (!known) {
        if (l.energy >= minima_threshold(m))
            return;
        if (m->count < m->room) {
            m->order[m->count] = m->count;
            m->count++;
        }
        rank = m->count - 1;
        m->tallies[m->order[rank]].count = 0;
    }

    const size_t row = m->order[rank];
    tally_merge(&m->tallies[row], t);
    if (known && l.energy >= m->levels[row].energy)
        return;
    m->levels[row] = l;
    memcpy(point_in(m, row), x, m->problem->dimension * sizeof *x);
    for (; rank > 0 && minima_level(m, rank - 1).energy > l.energy; rank--)
        m->order[rank] = m->order[rank - 1];
    m->order[rank] = row;
}

static bool at_lowest(const minima *m, level l, const double *x)
{
    return m->count > 0 && (same_level(minima_level(m, 0), l) ||
                            shape_distance(m->shape, m->problem->dimension, minima_at(m, 0).x, x,
                                           SAME_PLACE) <= SAME_PLACE);
}

bool minima_is_lowest(const minima *m, double energy, const double *x)
{
    return at_lowest(m, (level){energy, 0}, x);
}

/* To be called before the level is entered. */
static void tally_lowest(minima *m, level l, const double *x, const tally *t)
{
    if (!at_lowest(m, l, x)) {
        if (m->count > 0 && l.energy > minima_level(m, 0).energy)
            return;
        m->lowest.count = 0;
        m->records++;
    }
    tally_merge(&m->lowest, t);
}

void minima_add(minima *m, size_t worker, level l, const double *x, strategy_id by,
                uint64_t lineage)
{
    const tally once = {.count = 1, .found_by = by, .recent = {lineage}};
    tally_lowest(m, l, x, &once);
    enter(m, worker, l, x, &once);
}

void minima_merge(minima *m, const minima *from)
{
    if (from->count > 0)
        tally_lowest(m, minima_level(from, 0), minima_at(from, 0).x, &from->lowest);
    for (size_t rank = 0; rank < from->count; rank++) {
        const size_t row = from->order[rank];
        enter(m, 0, from->levels[row], point_in(from, row), &from->tallies[row]);
    }
}
