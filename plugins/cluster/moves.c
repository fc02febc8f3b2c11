#include "moves.h"

#include "chance.h"
#include "cluster.h"
#include "identity.h"
#include "rebuild.h"

/* Of the lattice search, as a multiple of N^(2/3). */
static const double IMPROVING_TRIES = 2.5;
/* In bond energies. An arrangement this much worse while rigid may be better once relaxed. */
static const double MARGIN = 1.5;

/* The chance that a search of the surface keeps or makes a vacancy inside. */
static const double HOLLOW_CHANCE = 0.4;
/* More triangles than this lead only to a site that is enclosed. */
static const float CAVITY_VOTES = 40;
/* An enclosed atom whose bonds are this short may be better off on the surface. */
static const float SQUEEZED = 0.94F;

/* Rebuilding gains most. Twists, shakes and confined starts assume nothing about packing, and so
 * reach what growth does not. */
static const double REBUILD_CHANCE = 0.85, CONFINED_CHANCE = 0.05;
/* Before those, the chance that a kick only rearranges the surface. */
static const double REARRANGE_CHANCE = 0.2;
/* In bonds: how far a shake moves each coordinate, and a twist lifts its cap. */
static const double SHAKE = 0.37;
static const float LIFT = 0.4F;
/* A twist cuts up to this times N^(1/3) bonds from the centroid, which is half the radius. */
static const double HIGHEST_CUT = 0.3;

/* A rigid lattice always fills a vacancy, since it cannot see the strain that one relieves. So this
 * hides a vacancy's site, or else takes away the most squeezed atom, and returns true for that. */
static bool hollow(surface *s)
{
    for (size_t site = 0; site < s->sites.count; site++)
        if (s->votes[site] >= CAVITY_VOTES) {
            surface_drop_site(s, site);
            return false;
        }
    float tightest = ENCLOSED * SQUEEZED * SQUEEZED;
    size_t chosen = SIZE_MAX;
    for (size_t atom = 0; atom < s->atoms.count; atom++) {
        if (s->bonds[atom].count != ENCLOSED)
            continue;
        float squares = 0;
        for (size_t k = 0; k < ENCLOSED; k++)
            squares += dot(bond_at(&s->bonds[atom], k), bond_at(&s->bonds[atom], k));
        if (squares < tightest) {
            tightest = squares;
            chosen = atom;
        }
    }
    if (chosen != SIZE_MAX)
        cloud_remove(&s->atoms, chosen);
    return chosen != SIZE_MAX;
}

static size_t search_surface(workshop *w, clm_rng *rng, const double *x, size_t wanted)
{
    workshop_load(w, x);
    surface_survey(&w->surface);
    const bool changed = happens(rng, HOLLOW_CHANCE) && hollow(&w->surface);
    const lattice_goal goal = {.tries = (size_t)(IMPROVING_TRIES * pow((double)w->atoms, 2.0 / 3)),
                               .wanted = wanted < MAX_ARRANGEMENTS ? wanted : MAX_ARRANGEMENTS,
                               .margin = changed ? INFINITY : MARGIN};
    return workshop_search(w, rng, &goal);
}

size_t cluster_improve(void *self, clm_rng *rng, const double *x, size_t room, double *points)
{
    workshop *w = &((cluster *)self)->workshop;
    const size_t found = search_surface(w, rng, x, room);
    size_t count = 0;
    for (size_t rank = 0; rank < found; rank++)
        count += workshop_write(w, rank, points + count * 3 * w->atoms);
    return count;
}

/* Relaxing can reverse the order of the best rigid arrangements, so this takes any of them, with a
 * leaning to the first. */
static bool rearrange(workshop *w, clm_rng *rng, double *x)
{
    const size_t count = search_surface(w, rng, x, MAX_ARRANGEMENTS);
    return count > 0 && workshop_write(w, below(rng, 1 + below(rng, count)), x);
}

/* Turns the atoms on one side of a plane about its normal. */
static void twist(workshop *w, clm_rng *rng, double *x)
{
    cloud *atoms = &w->surface.atoms;
    workshop_load(w, x);
    const vec3 axis = direction(rng);
    const float angle = (float)between(rng, 0, 2 * M_PI), cosine = cosf(angle), sine = sinf(angle);
    const float cut = (float)between(rng, 0, HIGHEST_CUT) * cbrtf((float)w->atoms);
    for (size_t i = 0; i < w->atoms; i++) {
        const vec3 r = cloud_at(atoms, i);
        const float height = dot(r, axis);
        const vec3 around = plus(times(cosine, r), times(sine, cross(axis, r)));
        if (height > cut)
            cloud_set(atoms, i, plus(around, times(height * (1 - cosine) + LIFT, axis)));
        cloud_write(atoms, i, w->unit, x + 3 * i);
    }
}

static void shake(const workshop *w, clm_rng *rng, double *x)
{
    for (size_t j = 0; j < 3 * w->atoms; j++)
        x[j] += w->spacing * between(rng, -SHAKE, SHAKE);
}

void cluster_kick(void *self, clm_rng *rng, double *x)
{
    workshop *w = &((cluster *)self)->workshop;
    if (happens(rng, REARRANGE_CHANCE) && rearrange(w, rng, x))
        return;
    if (happens(rng, REBUILD_CHANCE) && rebuild_from_core(w, rng, x))
        return;
    if (happens(rng, 0.5))
        twist(w, rng, x);
    else
        shake(w, rng, x);
}

int cluster_begin(void *self, clm_rng *rng, double *x)
{
    return cluster_valid(self, x) || (!happens(rng, CONFINED_CHANCE) &&
                                      build_from_seed(&((cluster *)self)->workshop, rng, x));
}
