#include "symmetry.h"

#include "chance.h"

/* A symmetry must preserve the atoms within this many bonds of the centre... */
static const float CORE_RADIUS = 1.65F;
/* ...but for this share of them. */
static const float MISFITS = 0.15F;
/* Lengths that differ by less are equal. Strain changes them by less. */
static const float MATCH = 0.2F;
/* An image with no atom this near has fallen on an empty place, which does no harm. */
static const float EMPTY = 0.7F;
enum { MOST_CORE = 48, TRIES = 12 };

/* Atoms as seen from the centre. */
typedef struct shell {
    size_t count;
    vec3 at[MOST_CORE];
} shell;

static float length_of(vec3 v) { return sqrtf(dot(v, v)); }

static shell shell_of(surface *s, vec3 centre, float radius)
{
    shell found = {0};
    const size_t count = atoms_near(s, centre, radius);
    for (size_t k = 0; k < count && found.count < MOST_CORE; k++) {
        found.at[found.count] = minus(cloud_at(&s->atoms, s->found[k]), centre);
        found.count += length_of(found.at[found.count]) > MATCH;
    }
    return found;
}

static bool span_plane(vec3 u, vec3 v)
{
    return fabsf(dot(u, v)) < 0.9F * length_of(u) * length_of(v);
}
static bool equally_long(vec3 u, vec3 v) { return fabsf(length_of(u) - length_of(v)) < MATCH; }

static void axes_of(vec3 u, vec3 v, float hand, vec3 *axes)
{
    axes[0] = unit_vector(u);
    axes[1] = unit_vector(minus(v, times(dot(v, axes[0]), axes[0])));
    axes[2] = times(hand, cross(axes[0], axes[1]));
}

/* Makes `drawn` take two of the inner atoms to two that lie alike, if the draw allows. */
static bool draw_map(const shell *inner, clm_rng *rng, symmetry *drawn)
{
    const vec3 u = inner->at[below(rng, inner->count)], v = inner->at[below(rng, inner->count)];
    const vec3 new_u = inner->at[below(rng, inner->count)];
    if (!span_plane(u, v) || !equally_long(u, new_u))
        return false;
    const size_t first = below(rng, inner->count);
    for (size_t k = 0; k < inner->count; k++) {
        const vec3 new_v = inner->at[(first + k) % inner->count];
        if (equally_long(v, new_v) && span_plane(new_u, new_v) &&
            fabsf(dot(u, v) - dot(new_u, new_v)) < MATCH) {
            axes_of(u, v, 1, drawn->from);
            axes_of(new_u, new_v, happens(rng, 0.5) ? 1 : -1, drawn->to);
            return true;
        }
    }
    return false;
}

/* The identity does not count. */
static bool preserves(surface *s, const shell *core, const symmetry *map)
{
    float misfits = 0;
    bool moves = false;
    for (size_t k = 0; k < core->count; k++) {
        const vec3 atom = plus(map->centre, core->at[k]), image = symmetry_image(map, atom);
        moves = moves || squared_distance(atom, image) > MATCH * MATCH;
        if (atoms_near(s, image, EMPTY) &&
            squared_distance(image, cloud_at(&s->atoms, s->found[0])) > 2 * MATCH * MATCH &&
            ++misfits > MISFITS * (float)core->count)
            return false;
    }
    return moves;
}

bool symmetry_draw(surface *s, vec3 centre, clm_rng *rng, symmetry *drawn)
{
    const shell inner = shell_of(s, centre, BOND_REACH), core = shell_of(s, centre, CORE_RADIUS);
    drawn->centre = centre;
    for (int try = 0; try < TRIES && inner.count > 2; try++)
        if (draw_map(&inner, rng, drawn) && preserves(s, &core, drawn))
            return true;
    return false;
}
