#include "lattice.h"

#include "chance.h"

#include <math.h>
#include <string.h>

/* An entry of a field is OCCUPIED or nothing, plus an energy within ENERGY_RANGE either way, plus
 * an index below model.step. Entries past the last point hold PADDING, which is never an extreme.
 */
enum { OCCUPIED = 1 << 30, PADDING = OCCUPIED / 2, ENERGY_RANGE = OCCUPIED / 2 };

/* 16 MB holds every row that a search of 1,000 atoms uses. */
enum { LARGEST_POOL = 4 << 20 };

/* In squared bonds. Relaxing takes up about this much strain, and parts no pair that is closer. */
static const float SLACK = 0.11F, OVERLAP = 0.64F;
/* In bond energies: the cost of an overlap. */
static const float HIGHEST_PAIR = 4;

/* The largest island that is moved, as a multiple of N^(2/3): about one facet. */
static const double ISLAND = 0.6;
/* In bond energies. The walk gives up one bond about one time in ten. */
static const double TEMPERATURE = 0.4;
/* An island begins at the best of this many points drawn. Most points are sites. */
enum { ATOM_DRAWS = 16, SITE_DRAWS = 8 };

/* A generous bound on the sum of the energies at one point: a full shell of overlaps, and the
 * attraction of a close-packed ball, in which the k-th atom lies 0.55 k^(1/3) bonds away. */
static float largest_sum(const pair_law *pair, size_t room)
{
    double sum = MAX_BONDS * HIGHEST_PAIR, slope;
    for (size_t k = MAX_BONDS; k < room; k *= 2) {
        const double r = 0.55 * cbrt((double)k) * pair_spacing(pair);
        sum += (double)k * fabs(pair_energy(pair, r * r, &slope));
    }
    return (float)sum;
}

void lattice_init(lattice *l, arena *memory, const scans *scans, const pair_law *pair,
                  float mismatch, size_t room)
{
    *l = (lattice){.scans = scans, .points = cloud_make(memory, room)};
    room = padded(room);
    l->model = (lattice_model){.law = *pair,
                               .spacing = (float)pair_spacing(pair),
                               .slack = SLACK + mismatch,
                               .overlap = OVERLAP * (1 - mismatch),
                               .highest = HIGHEST_PAIR,
                               .step = 1};
    while ((size_t)l->model.step < room)
        l->model.step *= 2;
    l->model.steps_per_unit = (float)ENERGY_RANGE / (float)l->model.step / largest_sum(pair, room);

    l->pool_size = room * room < LARGEST_POOL ? room * room : LARGEST_POOL;
    l->pool = arena_take(memory, l->pool_size, sizeof *l->pool);
    l->rows = arena_take(memory, room, sizeof *l->rows);
    l->current.field = arena_take(memory, room, sizeof(int32_t));
    l->trial.field = arena_take(memory, room, sizeof(int32_t));
    for (size_t k = 0; k < MAX_ARRANGEMENTS; k++)
        l->best[k].field = arena_take(memory, room, sizeof(int32_t));
}

static void forget_rows(lattice *l)
{
    memset(l->rows, 0, l->points.count * sizeof *l->rows);
    l->pool_used = 0;
}

static const int32_t *row_of(lattice *l, size_t point)
{
    if (l->rows[point])
        return l->rows[point];
    const size_t count = l->points.count;
    if (l->pool_used + padded(count) > l->pool_size)
        forget_rows(l);
    int32_t *row = l->rows[point] = l->pool + l->pool_used;
    l->pool_used += padded(count);
    l->scans->row(&l->model, &l->points, cloud_at(&l->points, point), row);
    row[point] = OCCUPIED;
    memset(row + count, 0, (padded(count) - count) * sizeof *row);
    return row;
}

static size_t point_of(const lattice *l, int32_t entry)
{
    return (size_t)(entry & (l->model.step - 1));
}
static bool occupied(const arrangement *a, size_t point) { return a->field[point] >= PADDING; }

static void put(lattice *l, arrangement *a, size_t point)
{
    a->energy += (int64_t)a->field[point] - (int64_t)point;
    a->ends = l->scans->add(a->field, row_of(l, point), padded(l->points.count));
}

static void take(lattice *l, arrangement *a, size_t point)
{
    a->ends = l->scans->subtract(a->field, row_of(l, point), padded(l->points.count));
    a->energy -= (int64_t)a->field[point] - (int64_t)point;
}

static void put_best(lattice *l, arrangement *a) { put(l, a, point_of(l, a->ends.lowest)); }
static void take_worst(lattice *l, arrangement *a) { take(l, a, point_of(l, a->ends.highest)); }

static void copy(const lattice *l, arrangement *to, const arrangement *from)
{
    memcpy(to->field, from->field, padded(l->points.count) * sizeof *to->field);
    to->ends = from->ends;
    to->energy = from->energy;
}

static void feel_support(lattice *l, arrangement *a, const cloud *support)
{
    const size_t count = l->points.count;
    int32_t *row = l->trial.field;
    for (size_t atom = 0; atom < support->count; atom++) {
        l->scans->row(&l->model, &l->points, cloud_at(support, atom), row);
        memset(row + count, 0, (padded(count) - count) * sizeof *row);
        a->ends = l->scans->add(a->field, row, padded(count));
    }
}

void lattice_fill(lattice *l, const cloud *support, size_t filled, size_t atoms)
{
    arrangement *a = &l->current;
    forget_rows(l);
    l->atoms = atoms;
    a->energy = 0;
    for (size_t point = 0; point < padded(l->points.count); point++)
        a->field[point] = point < l->points.count ? (int32_t)point : PADDING;
    feel_support(l, a, support);
    for (size_t point = 0; point < filled; point++)
        put(l, a, point);
    for (; filled > atoms; filled--)
        take_worst(l, a);
    for (; filled < atoms; filled++)
        put_best(l, a);
}

static void remember(lattice *l, const arrangement *a, size_t wanted)
{
    size_t rank = 0;
    while (rank < l->best_count && l->best[rank].energy < a->energy)
        rank++;
    if (rank == wanted || (rank < l->best_count && l->best[rank].energy == a->energy))
        return;
    l->best_count += l->best_count < wanted;
    arrangement spare = l->best[l->best_count - 1];
    memmove(l->best + rank + 1, l->best + rank, (l->best_count - 1 - rank) * sizeof *l->best);
    copy(l, &spare, a);
    l->best[rank] = spare;
}

/* Of a few points drawn at random, the empty one that binds best, or else the atom that binds
 * worst. */
static size_t pick(const lattice *l, const arrangement *a, clm_rng *rng, bool atom)
{
    int32_t chosen = PADDING;
    uint64_t bits = clm_bits(rng);
    for (int draw = 0; draw < (atom ? ATOM_DRAWS : SITE_DRAWS); draw++) {
        bits = bits * 6364136223846793005U + 1442695040888963407U;
        const int32_t entry = a->field[(bits >> 32) * l->points.count >> 32];
        chosen = (atom ? entry > chosen : entry < chosen) ? entry : chosen;
    }
    return point_of(l, chosen != PADDING ? chosen : atom ? a->ends.highest : a->ends.lowest);
}

/* Taking one atom weakens its neighbours and placing one strengthens them, so from a random
 * beginning the greedy choices dissolve an island, or build one. */
static void dissolve(lattice *l, arrangement *a, clm_rng *rng, size_t size)
{
    take(l, a, pick(l, a, rng, true));
    for (size_t k = 1; k < size; k++)
        take_worst(l, a);
}

static void deposit(lattice *l, arrangement *a, clm_rng *rng, size_t size)
{
    put(l, a, pick(l, a, rng, false));
    for (size_t k = 1; k < size; k++)
        put_best(l, a);
}

static void move_island(lattice *l, arrangement *a, clm_rng *rng, double largest)
{
    const double u = clm_uniform(rng);
    const size_t size = 1 + (size_t)(largest * u * u);
    if (happens(rng, 0.5)) {
        deposit(l, a, rng, size);
        dissolve(l, a, rng, size);
    } else {
        dissolve(l, a, rng, size);
        deposit(l, a, rng, size);
    }
}

/* Moves the worst atom to the best point for as long as that gains. */
static void settle(lattice *l, arrangement *a)
{
    int64_t before = INT64_MAX;
    for (size_t moved = 0; moved < l->atoms && a->energy < before; moved++) {
        if ((int64_t)a->ends.highest - OCCUPIED <= a->ends.lowest)
            return;
        before = a->energy;
        take_worst(l, a);
        put_best(l, a);
    }
}

void lattice_search(lattice *l, clm_rng *rng, const lattice_goal *goal)
{
    const double unit = (double)l->model.steps_per_unit * l->model.step;
    const int64_t first = l->current.energy;
    const double ceiling = (double)first + goal->margin * unit;
    const size_t empty = l->points.count - l->atoms;
    const double largest = fmin(ISLAND * pow((double)l->atoms, 2.0 / 3),
                                (double)(empty < l->atoms ? empty : l->atoms - 1));

    l->best_count = 0;
    if (isinf(goal->margin))
        remember(l, &l->current, goal->wanted);
    for (size_t try = 0; try < goal->tries && empty > 0; try++) {
        copy(l, &l->trial, &l->current);
        if (try > 0)
            move_island(l, &l->trial, rng, largest);
        settle(l, &l->trial);
        if (l->trial.energy != first && (double)l->trial.energy < ceiling)
            remember(l, &l->trial, goal->wanted);
        const double rise = (double)(l->trial.energy - l->current.energy) / unit;
        if (rise <= 0 || rise < -TEMPERATURE * log(clm_uniform(rng))) {
            const arrangement old = l->current;
            l->current = l->trial;
            l->trial = old;
        }
    }
}

bool lattice_list(const lattice *l, const arrangement *a, uint32_t *points)
{
    size_t atoms = 0;
    for (size_t point = 0; point < l->points.count; point++)
        if (occupied(a, point))
            points[atoms++] = (uint32_t)point;
    return atoms == l->atoms;
}
