#include "workshop.h"

#include <clm/simd.h>

/* Atoms whose bonds are measured. */
enum { SAMPLES = 24 };
/* A mean that falls by more was taken over second neighbours too, and is taken again. */
static const float SETTLED = 0.95F;
enum { MOST_PASSES = 4 };
/* A compact cluster has 10 to 15 times N^(2/3) sites. */
static const double SITES_PER_AREA = 20;
/* A support may be one flat layer. */
enum { SITES_PER_FIXED_ATOM = 4 };
/* In bonds: how far atoms are put from their sites. A descent keeps any symmetry, even a saddle's.
 */
static const double ASYMMETRY = 0.0005;

void workshop_init(workshop *w, arena *memory, const workshop_plan *plan, clm_cpu cpu)
{
    const scans *scans = CLM_FOR_CPU(scans, cpu);
    const size_t atom_room = plan->fixed + 2 * plan->atoms + SCAN_WIDTH;
    const size_t site_room = (size_t)(SITES_PER_AREA * pow((double)atom_room, 2.0 / 3)) +
                             SITES_PER_FIXED_ATOM * plan->fixed;
    *w = (workshop){.atoms = plan->atoms, .spacing = plan->spacing, .support = plan->support};
    surface_init(&w->surface, memory, scans, atom_room, site_room);
    w->surface.fixed = plan->fixed;
    lattice_init(&w->lattice, memory, scans, &plan->law, (float)plan->mismatch,
                 atom_room + site_room);
}

static void centre_on(workshop *w, const double *x, size_t count)
{
    for (size_t axis = 0; axis < 3; axis++) {
        double sum = 0;
        for (size_t i = 0; i < count; i++)
            sum += x[3 * i + axis];
        w->origin[axis] = count ? sum / (double)count : 0;
    }
}

static void add_atoms(workshop *w, const double *x, size_t count)
{
    for (size_t i = 0; i < count; i++)
        cloud_add(&w->surface.atoms, workshop_view(w, x + 3 * i));
}

static void add_support(workshop *w, double unit)
{
    w->unit = unit;
    w->per_unit = 1 / unit;
    w->surface.atoms.count = 0;
    add_atoms(w, w->support, w->surface.fixed);
}

void workshop_clear(workshop *w)
{
    centre_on(w, w->support, w->surface.fixed);
    add_support(w, w->spacing);
}

void workshop_place(workshop *w, const double *x, double unit)
{
    centre_on(w, x, w->atoms);
    add_support(w, unit);
    add_atoms(w, x, w->atoms);
}

/* Of the bonds near that length. */
static float mean_bond(surface *s, float length)
{
    float sum = 0, count = 0;
    for (size_t i = s->fixed; i < s->atoms.count; i += (s->atoms.count - s->fixed) / SAMPLES + 1) {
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
    workshop_place(w, x, w->spacing);
    float mean = 1, before = INFINITY;
    for (int pass = 0; pass < MOST_PASSES && mean < SETTLED * before; pass++) {
        before = mean;
        mean = mean_bond(&w->surface, mean);
    }
    workshop_place(w, x, w->spacing * mean);
}

size_t workshop_search(workshop *w, clm_rng *rng, const lattice_goal *goal)
{
    const surface *s = &w->surface;
    lattice *l = &w->lattice;
    if (s->atoms.count + s->sites.count < s->fixed + w->atoms)
        return 0;
    l->points.count = 0;
    for (size_t i = s->fixed; i < s->atoms.count; i++)
        cloud_add(&l->points, cloud_at(&s->atoms, i));
    for (size_t i = 0; i < s->sites.count; i++)
        cloud_add(&l->points, cloud_at(&s->sites, i));
    cloud support = s->atoms;
    support.count = s->fixed;
    lattice_fill(l, &support, s->atoms.count - s->fixed, w->atoms);
    lattice_search(l, rng, goal);
    return l->best_count;
}

/* From -1 to 1. */
static double patternless(size_t j) { return (double)((j + 1) * (j + 1) * 7919 % 1009) / 504 - 1; }

bool workshop_write(const workshop *w, size_t rank, double *x)
{
    uint32_t *points = w->surface.found;
    if (!lattice_list(&w->lattice, &w->lattice.best[rank], points))
        return false;
    for (size_t i = 0; i < w->atoms; i++)
        workshop_put(w, cloud_at(&w->lattice.points, points[i]), x + 3 * i);
    for (size_t j = 0; j < 3 * w->atoms; j++)
        x[j] += ASYMMETRY * w->unit * patternless(j);
    return true;
}
