#include "growth.h"

/* The appeal of a site that completes a parallelogram with every pair of its neighbours. It lets a
 * site with two such neighbours win over one with three others. */
static const float ORDER = 3;
/* The range of a random term in the appeal: it breaks ties, and seldom outweighs a bond. */
static const float NOISE = 0.5F;
/* A core with fewer atoms has facets too small to offer orderly sites that touch three atoms. */
static const double SMALL_CORE = 30;

/* The share of the pairs among the `count` atoms found, with which `place` makes a parallelogram.
 */
static float order_at(const surface *s, vec3 place, size_t count)
{
    int parallelograms = 0;
    for (size_t a = 1; a < count; a++)
        for (size_t b = 0; b < a; b++)
            parallelograms += s->scans->has_bond(&s->bonds[s->found[a]],
                                                 minus(cloud_at(&s->atoms, s->found[b]), place));
    return count > 1 ? (float)(2 * parallelograms) / (float)(count * (count - 1)) : 0;
}

static void rate_sites(surface *s, const growth *rule, clm_rng *rng, size_t first)
{
    for (size_t site = first; site < s->sites.count; site++) {
        const vec3 place = cloud_at(&s->sites, site);
        const size_t count = atoms_near(s, place, BOND_REACH);
        s->appeal[site] = (float)count + (rule->orderly ? ORDER * order_at(s, place, count) : 0) +
                          NOISE * (float)clm_uniform(rng) -
                          rule->pull * sqrtf(squared_distance(place, rule->centre));
    }
}

/* The places that make a rhombus of a triangle. */
static void propose_rhombi(surface *s)
{
    for (size_t atom = 0; atom < s->atoms.count; atom++) {
        const bonds *around = &s->bonds[atom];
        for (size_t a = 1; a < around->count; a++)
            for (size_t b = 0; b < a; b++) {
                const vec3 u = bond_at(around, a), v = bond_at(around, b);
                if (squared_distance(u, v) < BOND_REACH * BOND_REACH)
                    surface_propose(s, plus(cloud_at(&s->atoms, atom), plus(u, v)));
            }
    }
}

/* Adds the images of the atoms from `first` on, and theirs, wherever there is room. */
static void complete_orbits(surface *s, const growth *rule, size_t first)
{
    for (size_t atom = first; atom < s->atoms.count; atom++)
        for (size_t k = 0; k < rule->symmetry_count && s->atoms.count < s->atom_room; k++) {
            const vec3 image = symmetry_image(&rule->symmetries[k], cloud_at(&s->atoms, atom));
            if (!atoms_near(s, image, CLEARANCE))
                cloud_add(&s->atoms, image);
        }
}

/* A new atom covers some sites, and adds a bond to others. */
static void update_sites(surface *s, size_t atom)
{
    const vec3 place = cloud_at(&s->atoms, atom);
    for (size_t k = sites_near(s, place, BOND_REACH); k-- > 0;) {
        const size_t site = s->found[k];
        if (squared_distance(cloud_at(&s->sites, site), place) < CLEARANCE * CLEARANCE)
            surface_drop_site(s, site);
        else
            s->appeal[site]++;
    }
}

void grow(surface *s, const growth *rule, clm_rng *rng, size_t count)
{
    complete_orbits(s, rule, 0);
    surface_survey(s);
    if (rule->orderly && (double)s->atoms.count < SMALL_CORE)
        propose_rhombi(s);
    rate_sites(s, rule, rng, 0);

    while (s->atoms.count < count && s->sites.count > 0) {
        const size_t first = s->atoms.count;
        cloud_add(&s->atoms, cloud_at(&s->sites, s->scans->largest(s->appeal, s->sites.count)));
        complete_orbits(s, rule, first);
        surface_bond(s, first);
        for (size_t atom = first; atom < s->atoms.count; atom++)
            update_sites(s, atom);
        const size_t rated = s->sites.count;
        for (size_t atom = first; atom < s->atoms.count; atom++)
            surface_extend(s, atom);
        rate_sites(s, rule, rng, rated);
    }
}
