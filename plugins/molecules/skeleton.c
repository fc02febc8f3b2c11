#include "skeleton.h"

#include "chance.h"

enum { FULL = 4 /* bonds */ };

/* In spacings: no place is nearer to a molecule than the first, the second ends a bond, and up to
 * the third two molecules can share a neighbour. A square's diagonal is above the last. */
static const float TOO_NEAR = 0.9F, BONDED = 1.18F, BRIDGED = 1.85F, NARROWEST = 1.28F;
/* In bonds: what a place loses by each triangle, and gains by each molecule that is a little
 * farther off, which keeps the cluster compact. */
static const float TRIANGLE = 1, COMPANY = 0.08F, JITTER = 0.3F;
/* Places tried for each molecule, and the chance that one bridges two molecules. */
static const double PLACES = 60, BRIDGE_CHANCE = 0.7;
/* The most molecules that are taken, as a share of all; and the chance that they lie together. */
static const double LARGEST_PIECE = 0.4, TOGETHER_CHANCE = 0.6;

/* Taken molecules wait far away, each at a place of its own, and so keep their numbers. */
static const float AWAY = 1e4F;
static bool is_away(const surface *s, size_t i) { return s->atoms.x[i] > AWAY / 2; }

static size_t open_molecule(const surface *s, clm_rng *rng)
{
    size_t i = below(rng, s->atoms.count);
    for (size_t try = 0; try < 2 * s->atoms.count && (is_away(s, i) || s->bonds[i].count >= FULL);
         try++)
        i = below(rng, s->atoms.count);
    while (is_away(s, i))
        i = (i + 1) % s->atoms.count;
    return i;
}

/* One bond from an open molecule, and often from a second. */
static vec3 draw_place(surface *s, clm_rng *rng)
{
    const size_t first = open_molecule(s, rng);
    const vec3 a = cloud_at(&s->atoms, first), way = direction(rng);
    const size_t near = happens(rng, BRIDGE_CHANCE) ? atoms_near(s, a, BRIDGED) : 0;
    for (size_t k = 0, from = below(rng, near); k < near; k++) {
        const size_t second = s->found[(from + k) % near];
        const vec3 half = times(0.5F, minus(cloud_at(&s->atoms, second), a));
        const vec3 out = cross(half, way);
        if (4 * dot(half, half) > NARROWEST * NARROWEST && s->bonds[second].count < FULL &&
            dot(out, out) > 0)
            return plus(plus(a, half), times(sqrtf(1 - dot(half, half)), unit_vector(out)));
    }
    return plus(a, way);
}

static float worth_of(surface *s, vec3 place)
{
    vec3 partners[MAX_BONDS];
    size_t bonds = 0;
    float worth = 0;
    for (size_t k = atoms_near(s, place, BRIDGED); k-- > 0 && bonds < MAX_BONDS;) {
        const vec3 other = cloud_at(&s->atoms, s->found[k]);
        const float r2 = squared_distance(place, other);
        if (r2 < TOO_NEAR * TOO_NEAR)
            return -INFINITY;
        if (r2 > BONDED * BONDED) {
            worth += r2 > NARROWEST * NARROWEST ? COMPANY : 0;
            continue;
        }
        worth += s->bonds[s->found[k]].count < FULL && bonds < FULL ? 1 : -0.5F;
        for (size_t l = 0; l < bonds; l++)
            worth -= squared_distance(partners[l], other) < NARROWEST * NARROWEST ? TRIANGLE : 0;
        partners[bonds++] = other;
    }
    return worth;
}

/* The least bonded of a few molecules. */
static size_t loose_molecule(const surface *s, clm_rng *rng)
{
    size_t loosest = open_molecule(s, rng);
    for (size_t draws = below(rng, s->atoms.count / 2); draws > 0; draws--) {
        const size_t other = open_molecule(s, rng);
        loosest = s->bonds[other].count < s->bonds[loosest].count ? other : loosest;
    }
    return loosest;
}

static size_t nearest_molecule(const surface *s, vec3 place)
{
    size_t nearest = 0;
    for (size_t i = 1; i < s->atoms.count; i++)
        if (squared_distance(cloud_at(&s->atoms, i), place) <
            squared_distance(cloud_at(&s->atoms, nearest), place))
            nearest = i;
    return nearest;
}

void regrow_skeleton(workshop *w, clm_rng *rng, double *x)
{
    surface *s = &w->surface;
    workshop_place(w, x, w->spacing);
    surface_bond(s, 0);
    const size_t piece =
        (size_t)log_between(rng, 1, 1 + fmin(LARGEST_PIECE * (double)w->atoms, 12));
    const bool together = happens(rng, TOGETHER_CHANCE);
    const vec3 middle = beside(rng, cloud_at(&s->atoms, loose_molecule(s, rng)), 1);
    vec3 vacated = middle;
    for (size_t k = 0; k < piece; k++) {
        const size_t taken = together ? nearest_molecule(s, middle) : loose_molecule(s, rng);
        vacated = cloud_at(&s->atoms, taken);
        cloud_set(&s->atoms, taken, (vec3){AWAY + 4 * (float)k, 0, 0});
        surface_bond(s, 0);
    }
    for (size_t i = 0; i < w->atoms; i++) {
        if (!is_away(s, i))
            continue;
        vec3 best = vacated;
        float most = -INFINITY;
        for (size_t try = 0; try < (size_t)PLACES; try++) {
            const vec3 place = draw_place(s, rng);
            const float worth = worth_of(s, place) + JITTER * (float)clm_uniform(rng);
            if (worth > most && squared_distance(place, vacated) > 0.25F) {
                most = worth;
                best = place;
            }
        }
        cloud_set(&s->atoms, i, best);
        surface_bond(s, 0);
        workshop_put(w, best, x + 3 * i);
    }
}
