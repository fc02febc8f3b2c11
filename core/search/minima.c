#include "search/minima.h"

#include <string.h>

/* Points are at one place if no variable differs by more than so many of its widths... */
static const double PLACE_WIDTHS = 10;
/* ...and, if their energies agree, this many, or this share of its scale: a valley may be long. */
static const double VALLEY_WIDTHS = 300, VALLEY_SCALES = 1e-3;
/* A problem's symmetry may hold only to the digits of its input. Energies that agree to this share
 * are near enough for the plugin to say whether they are one minimum. */
static const double TWIN_SHARE = 1e-4;
/* Of the squared distance from the prior's centre: a far likelier point has less by this factor,
 * and by this much. */
static const double LIKELIER = 2;

void minima_init(minima *m, store *s, const problem *p, const shape *sh, size_t room)
{
    *m = (minima){.problem = p, .shape = sh, .room = room};
    store_enter(s, "minima", 0);
    KEEP_WORDS(s, m, count);
    KEEP_WORDS(s, m, lowest);
    KEEP_WORDS(s, m, records);
    m->order = store_words(s, "order", room);
    m->rows = STORE_WORD_STRUCTS(s, "rows", room, minimum);
    m->points = store_reals(s, "points", room * p->dimension);
    m->widths = store_reals(s, "widths", room * p->dimension);
    store_leave(s);
}

void minima_clear(minima *m)
{
    m->count = 0;
    m->lowest = (tally){0};
}

static minimum *row_at(const minima *m, size_t rank) { return &m->rows[m->order[rank]]; }

landmark minima_at(const minima *m, size_t rank)
{
    if (rank >= m->count)
        return (landmark){.level = {INFINITY, 0}};
    const minimum *row = row_at(m, rank);
    const size_t start = m->order[rank] * m->problem->dimension;
    const tally *finders = rank == 0 ? &m->lowest : &row->tally;
    return (landmark){row->level, m->points + start,
                      finders->count ? finders->recent[0] : NO_LINEAGE, m->widths + start,
                      (ground)row->ground};
}

const tally *minima_tally(const minima *m, size_t rank) { return &row_at(m, rank)->tally; }

static bool within(const minima *m, size_t rank, const double *x, double widths, double scales)
{
    const landmark known = minima_at(m, rank);
    const shape *sh = m->shape;
    for (size_t j = 0; j < m->problem->dimension; j++) {
        const double distance = fabs(x[j] - known.x[j]);
        if (distance > widths * known.width[j] && distance > sh->resolution[j] &&
            distance > scales * sh->scale[j])
            return false;
    }
    return true;
}

bool minima_sure(const minima *m, size_t rank)
{
    if (rank >= m->count)
        return false;
    const minimum *row = row_at(m, rank);
    const tally *finders = rank == 0 ? &m->lowest : &row->tally;
    if (row->ground != GROUND_KINK || finders->count < 2)
        return row->ground == GROUND_BOWL;
    /* Descents stall all along a kink that leads to a lower minimum. */
    for (size_t lower = 0; lower < rank; lower++)
        if (within(m, lower, minima_at(m, rank).x, VALLEY_WIDTHS, VALLEY_SCALES))
            return false;
    return true;
}

size_t minima_levels(const minima *m)
{
    size_t levels = 0;
    for (size_t rank = 0; rank < m->count; rank++)
        levels += minima_sure(m, rank) &&
                  (rank == 0 || !same_level(row_at(m, rank - 1)->level, row_at(m, rank)->level));
    return levels;
}

bool minima_one_level(const minima *m)
{
    return m->count > 0 && same_level(row_at(m, 0)->level, row_at(m, m->count - 1)->level);
}

bool minima_hold(const minima *m, double energy, double blur)
{
    for (size_t rank = 0; rank < m->count; rank++)
        if (fabs(row_at(m, rank)->level.energy - energy) <= blur)
            return true;
    return false;
}

double minima_threshold(const minima *m)
{
    return m->count < m->room ? INFINITY : row_at(m, m->count - 1)->level.energy;
}

tally tally_of(uint64_t lineage, strategy_id by, bool fresh)
{
    const bool counts = lineage != NO_LINEAGE;
    return (tally){counts, counts, counts && fresh, by, {lineage}};
}

static size_t remembered(const tally *t)
{
    return t->count < RECENT_LINEAGES ? t->count : RECENT_LINEAGES;
}

static void tally_merge(tally *t, const tally *from)
{
    const uint64_t before = t->count;
    for (size_t k = 0; k < remembered(from); k++) {
        bool known = false;
        for (size_t i = 0; i < remembered(t); i++)
            known = known || t->recent[i] == from->recent[k];
        if (!known)
            t->recent[t->count++ % RECENT_LINEAGES] = from->recent[k];
    }
    t->count += from->count - remembered(from);
    t->current += t->count - before < from->current ? t->count - before : from->current;
    t->fresh += from->fresh;
}

/* A plateau is wide, and lends its place to nothing. */
static bool at_place(const minima *m, size_t rank, const double *x)
{
    return row_at(m, rank)->ground != GROUND_FLAT && within(m, rank, x, PLACE_WIDTHS, 0);
}

size_t minima_place_of(const minima *m, const double *x)
{
    size_t rank = 0;
    while (rank < m->count && !at_place(m, rank, x))
        rank++;
    return rank;
}

static bool is_twin(const minima *m, size_t worker, size_t rank, level l, const double *x)
{
    const problem *p = m->problem;
    l.accuracy += TWIN_SHARE * fabs(l.energy);
    return p->identity && p->identity->same && same_level(row_at(m, rank)->level, l) &&
           p->identity->same(p->instances[0][worker], minima_at(m, rank).x, x);
}

static bool same_minimum(const minima *m, size_t worker, size_t rank, level l, const double *x)
{
    return (same_level(row_at(m, rank)->level, l) ? within(m, rank, x, VALLEY_WIDTHS, VALLEY_SCALES)
                                                  : at_place(m, rank, x)) ||
           is_twin(m, worker, rank, l, x);
}

static size_t find(const minima *m, size_t worker, level l, const double *x)
{
    size_t rank = 0;
    while (rank < m->count && !same_minimum(m, worker, rank, l, x))
        rank++;
    return rank;
}

size_t minima_rank_of(const minima *m, double energy, const double *x)
{
    return find(m, 0, (level){energy, 0}, x);
}

bool minima_likelier(const minima *m, const double *a, const double *b)
{
    const size_t n = m->problem->dimension;
    return m->problem->tolerance == 0 &&
           LIKELIER * (shape_remoteness(m->shape, n, a) + 1) < shape_remoteness(m->shape, n, b);
}

/* Of a full table: which row makes room, or `count` if none does. Among ties, rounding must not. */
static size_t evicted_by(const minima *m, const landmark *found)
{
    size_t last = m->count - 1;
    if (!same_level(row_at(m, last)->level, row_at(m, 0)->level))
        return found->level.energy < minima_threshold(m) ? last : m->count;
    for (size_t rank = 0; rank + 1 < m->count; rank++)
        last = minima_likelier(m, minima_at(m, last).x, minima_at(m, rank).x) ? rank : last;
    if (same_level(row_at(m, last)->level, found->level))
        return minima_likelier(m, found->x, minima_at(m, last).x) ? last : m->count;
    return found->level.energy < minima_threshold(m) ? last : m->count;
}

/* Returns the rank of an empty row at the end, or `room` if the find is not to be kept. */
static size_t make_room(minima *m, const landmark *found)
{
    if (m->count < m->room) {
        m->order[m->count] = m->count;
        return m->count++;
    }
    const size_t rank = evicted_by(m, found);
    if (rank == m->count)
        return m->room;
    const uint64_t row = m->order[rank];
    memmove(m->order + rank, m->order + rank + 1, (m->count - rank - 1) * sizeof *m->order);
    m->order[m->count - 1] = row;
    return m->count - 1;
}

static void enter(minima *m, size_t worker, const landmark *found, const tally *finders)
{
    size_t rank = find(m, worker, found->level, found->x);
    if (rank == m->count) {
        if ((rank = make_room(m, found)) == m->room)
            return;
        *row_at(m, rank) = (minimum){{INFINITY, 0}, found->ground, {.found_by = finders->found_by}};
    }
    const size_t row = m->order[rank], n = m->problem->dimension;
    minimum *kept = &m->rows[row];
    tally_merge(&kept->tally, finders);
    /* One sweep that finds a plateau or a pole outweighs other tests; one that finds a kink does
     * not. */
    if (found->ground != GROUND_KINK && kept->ground < GROUND_FLAT)
        kept->ground = found->ground;
    if (found->level.energy >= kept->level.energy)
        return;
    kept->level = found->level;
    memcpy(m->points + row * n, found->x, n * sizeof(double));
    memcpy(m->widths + row * n, found->width, n * sizeof(double));
    for (; rank > 0 && row_at(m, rank - 1)->level.energy > found->level.energy; rank--)
        m->order[rank] = m->order[rank - 1];
    m->order[rank] = row;
}

static bool at_lowest(const minima *m, size_t worker, level l, const double *x)
{
    return m->count > 0 &&
           (same_level(row_at(m, 0)->level, l) || at_place(m, 0, x) || is_twin(m, worker, 0, l, x));
}

bool minima_is_lowest(const minima *m, double energy, const double *x)
{
    return at_lowest(m, 0, (level){energy, 0}, x);
}

/* To be called before the find is entered. */
static void tally_lowest(minima *m, size_t worker, const landmark *found, const tally *finders)
{
    if (!at_lowest(m, worker, found->level, found->x)) {
        if (found->level.energy > minima_at(m, 0).level.energy)
            return;
        m->lowest = (tally){.found_by = finders->found_by};
        m->records++;
    }
    tally_merge(&m->lowest, finders);
}

void minima_add(minima *m, size_t worker, const landmark *found, const tally *finders,
                const tally *of_level)
{
    if (of_level)
        tally_lowest(m, worker, found, of_level);
    enter(m, worker, found, finders);
}

void minima_merge(minima *m, const minima *from)
{
    for (size_t rank = 0; rank < from->count; rank++) {
        const landmark found = minima_at(from, rank);
        minima_add(m, 0, &found, minima_tally(from, rank), rank == 0 ? &from->lowest : NULL);
    }
}
