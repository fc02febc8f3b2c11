#include "reshape.h"

#include "chance.h"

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

/* In bonds: the range of a stirred region's radius, and how far its atoms go if it is not turned.
 */
static const double SMALLEST_STIR = 1, LARGEST_STIR = 1.8;
static const float STIR = 0.5F;
/* A transplanted atom is the least bonded of so many, or else any; its site the deepest of so many.
 */
static const double ATOM_DRAWS = 6, SITE_DRAWS = 4, LOOSE_CHANCE = 0.6, INWARD_CHANCE = 0.3;
/* In bonds: pairs that are closer are pushed apart, in so many sweeps. */
static const float CRAMPED = 0.85F;
static const double EASING_SWEEPS = 2;
/* In bonds: how far a twist lifts its cap. */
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
    for (size_t atom = s->fixed; atom < s->atoms.count; atom++) {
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

size_t improve_surface(workshop *w, clm_rng *rng, const double *x, size_t room, double *points)
{
    const size_t found = search_surface(w, rng, x, room);
    size_t count = 0;
    for (size_t rank = 0; rank < found; rank++)
        count += workshop_write(w, rank, points + count * 3 * w->atoms);
    return count;
}

/* Relaxing can reverse the order of the best rigid arrangements, so this takes any of them, with a
 * leaning to the first. */
bool rearrange(workshop *w, clm_rng *rng, double *x)
{
    const size_t count = search_surface(w, rng, x, MAX_ARRANGEMENTS);
    return count > 0 && workshop_write(w, below(rng, 1 + below(rng, count)), x);
}

void twist(workshop *w, clm_rng *rng, double *x)
{
    workshop_load(w, x);
    const vec3 axis = direction(rng);
    const float angle = (float)between(rng, 0, 2 * M_PI);
    const float cut = (float)between(rng, 0, HIGHEST_CUT) * cbrtf((float)w->atoms);
    for (size_t i = 0; i < w->atoms; i++) {
        const vec3 r = workshop_view(w, x + 3 * i);
        if (dot(r, axis) > cut)
            workshop_put(w, plus(turned(r, axis, angle), times(LIFT, axis)), x + 3 * i);
    }
}

void shake(const workshop *w, clm_rng *rng, double reach, double *x)
{
    for (size_t j = 0; j < 3 * w->atoms; j++)
        x[j] += w->spacing * between(rng, -reach, reach);
}

void stir(workshop *w, clm_rng *rng, double *x)
{
    workshop_place(w, x, w->spacing);
    surface *s = &w->surface;
    const vec3 centre = beside(rng, cloud_at(&s->atoms, s->fixed + below(rng, w->atoms)), 0.6);
    const size_t count = atoms_near(s, centre, (float)between(rng, SMALLEST_STIR, LARGEST_STIR));
    const vec3 axis = direction(rng);
    const float angle = (float)between(rng, 0, 2 * M_PI);
    const bool turning = happens(rng, 0.5);
    for (size_t k = 0; k < count; k++) {
        const size_t atom = s->found[k];
        if (atom < s->fixed)
            continue;
        const vec3 place = cloud_at(&s->atoms, atom);
        workshop_put(w,
                     turning ? plus(centre, turned(minus(place, centre), axis, angle))
                             : plus(place, times(STIR, direction(rng))),
                     x + 3 * (atom - s->fixed));
    }
}

void ease(workshop *w, double *x)
{
    workshop_place(w, x, w->spacing);
    surface *s = &w->surface;
    const float least = CRAMPED;
    for (int sweep = 0; sweep < EASING_SWEEPS; sweep++)
        for (size_t i = s->fixed; i < s->atoms.count; i++)
            for (size_t k = atoms_near(s, cloud_at(&s->atoms, i), least); k-- > 0;) {
                const size_t j = s->found[k];
                const vec3 a = cloud_at(&s->atoms, i), b = cloud_at(&s->atoms, j);
                const float r = sqrtf(squared_distance(a, b));
                if (!(r > 1e-3F))
                    continue;
                const vec3 shift = times((least + 0.05F - r) / (2 * r), minus(a, b));
                cloud_set(&s->atoms, i, plus(a, shift));
                if (j >= s->fixed)
                    cloud_set(&s->atoms, j, minus(b, shift));
            }
    for (size_t i = 0; i < w->atoms; i++)
        workshop_put(w, cloud_at(&s->atoms, s->fixed + i), x + 3 * i);
}

void transplant(workshop *w, clm_rng *rng, double *x)
{
    surface *s = &w->surface;
    workshop_load(w, x);
    surface_survey(s);
    if (s->sites.count == 0)
        return;
    size_t atom = below(rng, w->atoms);
    const bool inward = happens(rng, INWARD_CHANCE);
    const bool loose = inward || happens(rng, LOOSE_CHANCE);
    for (int draw = 0; loose && draw < ATOM_DRAWS; draw++) {
        const size_t other = below(rng, w->atoms);
        if (s->bonds[s->fixed + other].count < s->bonds[s->fixed + atom].count)
            atom = other;
    }
    size_t site = below(rng, s->sites.count);
    for (int draw = 0; draw < SITE_DRAWS; draw++) {
        const size_t other = below(rng, s->sites.count);
        site = s->votes[other] > s->votes[site] ? other : site;
    }
    const vec3 inside =
        plus(cloud_at(&s->atoms, s->fixed + below(rng, w->atoms)), times(0.6F, direction(rng)));
    workshop_put(w, inward ? inside : cloud_at(&s->sites, site), x + 3 * atom);
}
