#include "workshop.h"

#include <clm/simd.h>

/* Atoms whose bonds are measured. */
enum { SAMPLES = 24 };
/* A mean that falls by more was taken over second neighbours too, and is taken again. */
static const float SETTLED = 0.95F;
enum { MOST_PASSES = 4 };
/* A compact cluster has 10 to 15 times N^(2/3) sites. */
static const double SITES_PER_AREA = 20;

void workshop_init(workshop *w, arena *memory, const potential *pair, size_t atoms, clm_cpu cpu)
{
    const scans *scans = CLM_FOR_CPU(scans, cpu);
    const size_t atom_room = 2 * atoms + SCAN_WIDTH;
    const size_t site_room = (size_t)(SITES_PER_AREA * pow((double)atom_room, 2.0 / 3));
    w->atoms = atoms;
    w->spacing = pair_spacing(pair);
    surface_init(&w->surface, memory, scans, atom_room, site_room);
    lattice_init(&w->lattice, memory, scans, pair, atom_room + site_room);
}

/* Of the bonds near that length. */
static float mean_bond(surface *s, float length)
{
    float sum = 0, count = 0;
    for (size_t i = 0; i < s->atoms.count; i += s->atoms.count / SAMPLES + 1) {
        const vec3 atom = cloud_at(&s->atoms, i);
        const size_t near = atoms_near(s, atom, BOND_REACH * length);
        for (size_t k = 0; k < near; k++)
            sum += sqrtf(squared_distance(atom, cloud_at(&s->atoms, s->found[k])));
        count += (float)near - 1;
    }
    return sum > 0 ? sum / count : length;
}

void workshop_load(workshop *w, const double *x)
{
    surface_place(&w->surface, w->atoms, x, w->spacing);
    float mean = 1, before = INFINITY;
    for (int pass = 0; pass < MOST_PASSES && mean < SETTLED * before; pass++) {
        before = mean;
        mean = mean_bond(&w->surface, mean);
    }
    w->unit = w->spacing * mean;
    surface_place(&w->surface, w->atoms, x, w->unit);
}

size_t workshop_search(workshop *w, clm_rng *rng, const lattice_goal *goal)
{
    const surface *s = &w->surface;
    lattice *l = &w->lattice;
    if (s->atoms.count + s->sites.count < w->atoms)
        return 0;
    l->points.count = 0;
    for (size_t i = 0; i < s->atoms.count; i++)
        cloud_add(&l->points, cloud_at(&s->atoms, i));
    for (size_t i = 0; i < s->sites.count; i++)
        cloud_add(&l->points, cloud_at(&s->sites, i));
    lattice_fill(l, s->atoms.count, w->atoms);
    lattice_search(l, rng, goal);
    return l->best_count;
}

bool workshop_write(const workshop *w, size_t rank, double *x)
{
    return lattice_write(&w->lattice, &w->lattice.best[rank], w->unit, x);
}
