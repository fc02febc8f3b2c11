#include "rebuild.h"

#include "chance.h"
#include "growth.h"

/* Growth goes on to between 1 and this times the cluster's size. */
static const double OVERGROWTH = 1.25;
/* A site half a bond nearer to the centre is worth one more neighbour: round, but with facets. */
static const float PULL = 2;
/* The centre of growth lies up to this many bonds off the core's. */
static const double OFF_CENTRE = 0.6;
static const double ORDERLY_CHANCE = 0.7;
/* Of the lattice search, as a multiple of N^(2/3). */
static const double CARVING_TRIES = 2.5;
/* Carving a larger cluster takes far longer than growing it. A start is then carved less, so that a
 * first energy comes soon; later moves do the rest. */
static const double FULLY_CARVED_START = 2000;

/* Carving ignores the sites whose appeal is this far below the best. */
static const float UNAPPEALING = 3;

/* A seed is an atom with two or more neighbours, up to a full shell and one more. */
static const double SMALLEST_SEED = 3, LARGEST_SEED = 14;
static const float SEED_PULL = 5;
/* In a seed, gaps up to this wide are closed, in so many sweeps. */
static const float SEED_GAP = 1.38F;
enum { SEED_SWEEPS = 8 };

static const double SMALLEST_CORE = 12;
typedef struct core_rule {
    double largest; /* as a share of all atoms */
    /* The chances that it lies about an atom with an unusual shell, and that it is symmetrised. */
    double unusual, symmetric;
} core_rule;
/* Order follows from a small core. Disorder gathers round a defect, and takes long to rebuild. */
static const core_rule ORDERED = {0.5, 0.2, 0.75}, DISORDERED = {0.9, 0.8, 0.4};
/* A centre is the best of this many draws. */
enum { DRAWS = 3, SCATTER_TRIES = 200 };

static void prune_sites(surface *s)
{
    if (s->sites.count == 0)
        return;
    const float least = s->appeal[s->scans->largest(s->appeal, s->sites.count)] - UNAPPEALING;
    for (size_t site = s->sites.count; site-- > 0;)
        if (s->appeal[site] < least)
            surface_drop_site(s, site);
}

/* `effort` is the share of the usual carving. */
static bool finish(workshop *w, clm_rng *rng, growth *rule, double effort, double *x)
{
    const double atoms = (double)w->atoms;
    rule->pull = PULL;
    rule->orderly = happens(rng, ORDERLY_CHANCE);
    if (rule->symmetry_count == 0)
        rule->centre = beside(rng, rule->centre, OFF_CENTRE);
    grow(&w->surface, rule, rng, w->surface.fixed + (size_t)(between(rng, 1, OVERGROWTH) * atoms));
    prune_sites(&w->surface);
    const lattice_goal goal = {(size_t)(effort * CARVING_TRIES * pow(atoms, 2.0 / 3)), 1, INFINITY};
    return w->surface.atoms.count >= w->surface.fixed + w->atoms &&
           workshop_search(w, rng, &goal) && workshop_write(w, 0, x);
}

/* Tetrahedra do not fill space, so packing them leaves gaps. This shares those out, by moving each
 * close pair about halfway to the length of a bond. */
static void close_gaps(cloud *atoms)
{
    for (size_t i = 1; i < atoms->count; i++)
        for (size_t j = 0; j < i; j++) {
            const vec3 a = cloud_at(atoms, i), b = cloud_at(atoms, j);
            const float r2 = squared_distance(a, b);
            if (r2 < SEED_GAP * SEED_GAP) {
                const vec3 shift = times(0.5F - 1 / (1 + r2), minus(a, b));
                cloud_set(atoms, i, minus(a, shift));
                cloud_set(atoms, j, plus(b, shift));
            }
        }
}

/* Returns where growth should centre. */
static vec3 plant_seed(workshop *w, clm_rng *rng)
{
    cloud *atoms = &w->surface.atoms;
    workshop_clear(w);
    if (atoms->count > 0)
        return beside(rng, cloud_at(atoms, below(rng, atoms->count)), cbrt((double)w->atoms));
    cloud_add(atoms, (vec3){0, 0, 0});
    cloud_add(atoms, (vec3){1, 0, 0});
    cloud_add(atoms, (vec3){0.5F, sqrtf(0.75F), 0});
    grow(&w->surface, &(growth){.pull = SEED_PULL}, rng,
         (size_t)between(rng, SMALLEST_SEED, LARGEST_SEED + 1));
    for (int sweep = 0; sweep < SEED_SWEEPS; sweep++)
        close_gaps(atoms);
    return cloud_at(atoms, 0);
}

bool build_from_seed(workshop *w, clm_rng *rng, double *x)
{
    const double effort = fmin(1, pow(FULLY_CARVED_START / (double)w->atoms, 2));
    return finish(w, rng, &(growth){.centre = plant_seed(w, rng)}, effort, x);
}

static vec3 moving_atom(const surface *s, clm_rng *rng)
{
    return cloud_at(&s->atoms, s->fixed + below(rng, s->atoms.count - s->fixed));
}

static vec3 inner_atom(const surface *s, clm_rng *rng)
{
    vec3 best = moving_atom(s, rng);
    for (int draw = 1; draw < DRAWS; draw++) {
        const vec3 other = moving_atom(s, rng);
        best = dot(other, other) < dot(best, best) ? other : best;
    }
    return best;
}

/* The number of bonds among an atom's neighbours. */
static size_t shell_bonds(const bonds *around)
{
    int count = 0;
    for (int i = 0; i < ENCLOSED; i++)
        for (int j = 0; j < MAX_BONDS; j++)
            count += (j < i) & (squared_distance(bond_at(around, i), bond_at(around, j)) <
                                BOND_REACH * BOND_REACH);
    return (size_t)count;
}

/* Sorts the enclosed atoms into kinds by shell_bonds, and draws a kind, however few atoms it has,
 * with a leaning to the tighter ones. Returns its atom nearest to `place`, or else `place`. */
static vec3 unusual_atom(surface *s, clm_rng *rng, vec3 place)
{
    enum { KINDS = ENCLOSED * (ENCLOSED - 1) / 2 + 1 };
    vec3 nearest[KINDS];
    bool seen[KINDS] = {false};
    size_t kinds[KINDS], count = 0;
    surface_bond(s, 0);
    for (size_t i = 0; i < s->atoms.count; i++) {
        if (s->bonds[i].count != ENCLOSED)
            continue;
        const size_t kind = shell_bonds(&s->bonds[i]);
        const vec3 atom = cloud_at(&s->atoms, i);
        if (!seen[kind])
            kinds[count++] = kind;
        if (!seen[kind] || squared_distance(atom, place) < squared_distance(nearest[kind], place))
            nearest[kind] = atom;
        seen[kind] = true;
    }
    size_t tightest = 0;
    for (int draw = 0; draw < DRAWS && count > 0; draw++) {
        const size_t kind = kinds[below(rng, count)];
        tightest = kind > tightest ? kind : tightest;
    }
    return count > 0 ? nearest[tightest] : place;
}

/* The middle of a bond, a triangle or a hole next to an atom. */
static vec3 gap_beside(surface *s, clm_rng *rng, vec3 atom)
{
    const vec3 probe = plus(atom, times(0.6F, direction(rng)));
    const size_t count = atoms_near(s, probe, (float)between(rng, 0.7, 0.95));
    vec3 sum = {0, 0, 0};
    for (size_t k = 0; k < count; k++)
        sum = plus(sum, cloud_at(&s->atoms, s->found[k]));
    return count > 0 ? times(1 / (float)count, sum) : atom;
}

/* As atoms_near, without the fixed ones. */
static size_t moving_near(surface *s, vec3 place, float reach)
{
    const size_t all = atoms_near(s, place, reach);
    size_t count = 0;
    for (size_t k = 0; k < all && s->fixed; k++)
        if (s->found[k] >= s->fixed)
            s->found[count++] = s->found[k];
    return s->fixed ? count : all;
}

/* Drops all but the fixed atoms and about the `count` others nearest to `centre`. */
static void keep_nearest(surface *s, vec3 centre, size_t count)
{
    float inner = 0, outer = 2 * cbrtf((float)s->atoms.count);
    for (int halving = 0; halving < 10; halving++) {
        const float middle = (inner + outer) / 2;
        *(moving_near(s, centre, middle) < count ? &inner : &outer) = middle;
    }
    const size_t kept = moving_near(s, centre, outer);
    s->atoms.count = s->fixed;
    for (size_t k = 0; k < kept; k++)
        cloud_add(&s->atoms, cloud_at(&s->atoms, s->found[k]));
}

bool rebuild_from_core(workshop *w, clm_rng *rng, bool disordered, double *x)
{
    const core_rule *core = disordered ? &DISORDERED : &ORDERED;
    surface *s = &w->surface;
    workshop_load(w, x);
    growth rule = {.centre = inner_atom(s, rng)};
    if (happens(rng, core->unusual))
        rule.centre = unusual_atom(s, rng, times(0.5F, rule.centre));
    if (happens(rng, core->symmetric) && !s->fixed) {
        if (happens(rng, 0.5))
            rule.centre = gap_beside(s, rng, rule.centre);
        for (int k = 0; k < MAX_SYMMETRIES; k++)
            rule.symmetry_count +=
                symmetry_draw(s, rule.centre, rng, &rule.symmetries[rule.symmetry_count]);
    }
    const vec3 middle = rule.symmetry_count ? rule.centre : beside(rng, rule.centre, OFF_CENTRE);
    keep_nearest(s, middle,
                 (size_t)log_between(rng, SMALLEST_CORE, core->largest * (double)w->atoms));
    return finish(w, rng, &rule, 1, x);
}

void scatter(workshop *w, clm_rng *rng, double *x)
{
    surface *s = &w->surface;
    workshop_clear(w);
    if (s->fixed == 0)
        cloud_add(&s->atoms, (vec3){0, 0, 0});
    const vec3 centre = cloud_at(&s->atoms, below(rng, s->atoms.count));
    while (s->atoms.count < s->fixed + w->atoms) {
        vec3 best = centre;
        float nearest = INFINITY;
        for (int found = 0, try = 0; found < DRAWS && try < SCATTER_TRIES; try++) {
            const vec3 place =
                plus(cloud_at(&s->atoms, below(rng, s->atoms.count)), direction(rng));
            const bool clear = !atoms_near(s, place, CLEARANCE);
            found += clear;
            if (isinf(nearest) || (clear && squared_distance(place, centre) < nearest)) {
                best = place;
                nearest = clear ? squared_distance(place, centre) : INFINITY;
            }
        }
        cloud_add(&s->atoms, best);
    }
    for (size_t i = 0; i < w->atoms; i++)
        workshop_put(w, cloud_at(&s->atoms, s->fixed + i), x + 3 * i);
}
