#include "surface.h"

/* Places this close are one site. The two ways to stack on a close-packed face are 0.58 apart. */
static const float SAME_SITE = 0.3F;
/* Past the diagonal of a square. */
static const float SECOND_NEIGHBOURS = 1.55F;

void surface_init(surface *s, arena *memory, const scans *scans, size_t atom_room, size_t site_room)
{
    *s = (surface){.scans = scans, .atom_room = atom_room, .site_room = site_room};
    s->atoms = cloud_make(memory, atom_room);
    s->sites = cloud_make(memory, site_room);
    s->bonds = arena_take(memory, atom_room, sizeof *s->bonds);
    s->votes = arena_take(memory, site_room, sizeof *s->votes);
    s->appeal = arena_take(memory, padded(site_room), sizeof *s->appeal);
    s->found = arena_take(memory, atom_room + site_room, sizeof *s->found);
}

/* Walks from atom to neighbouring atom. Those not yet reached are kept at the front of the cloud,
 * and those waiting for a visit right after them. */
bool surface_connected(surface *s, float reach)
{
    cloud unreached = s->atoms;
    for (size_t i = 0; i < s->atoms.count / 2 && s->fixed; i++)
        cloud_swap(&unreached, i, s->atoms.count - 1 - i);
    unreached.count -= s->fixed ? s->fixed : 1;
    for (size_t waiting = s->atoms.count; waiting-- > unreached.count && unreached.count > 0;) {
        const vec3 atom = cloud_at(&unreached, waiting);
        for (size_t k = s->scans->near(&unreached, atom, reach, s->found); k-- > 0;)
            cloud_swap(&unreached, s->found[k], --unreached.count);
    }
    return unreached.count == 0;
}

static void add_bond(bonds *b, vec3 offset)
{
    if (b->count == MAX_BONDS)
        return;
    b->x[b->count] = offset.x;
    b->y[b->count] = offset.y;
    b->z[b->count++] = offset.z;
}

void surface_bond(surface *s, size_t first)
{
    cloud earlier = s->atoms;
    for (size_t atom = first; atom < s->atoms.count; atom++) {
        const vec3 place = cloud_at(&s->atoms, atom);
        earlier.count = atom;
        s->bonds[atom] = (bonds){0};
        const size_t count = s->scans->near(&earlier, place, BOND_REACH, s->found);
        for (size_t k = 0; k < count; k++) {
            const vec3 offset = minus(cloud_at(&s->atoms, s->found[k]), place);
            add_bond(&s->bonds[atom], offset);
            add_bond(&s->bonds[s->found[k]], times(-1, offset));
        }
    }
}

/* A site lies at the mean of the places that led to it, which centres it in a hollow of four or
 * five atoms. */
void surface_propose(surface *s, vec3 place)
{
    if (sites_near(s, place, SAME_SITE)) {
        const size_t site = s->found[0];
        const vec3 old = cloud_at(&s->sites, site);
        cloud_set(&s->sites, site, plus(old, times(1 / ++s->votes[site], minus(place, old))));
    } else if (s->sites.count < s->site_room && !atoms_near(s, place, CLEARANCE)) {
        s->votes[s->sites.count] = 1;
        cloud_add(&s->sites, place);
    }
}

static void propose_caps(surface *s, size_t atom, const bonds *around)
{
    vec3 offsets[MAX_CAPS];
    const size_t count = s->scans->caps(around, CLEARANCE, offsets);
    for (size_t k = 0; k < count; k++)
        surface_propose(s, plus(cloud_at(&s->atoms, atom), offsets[k]));
}

void surface_survey(surface *s)
{
    s->sites.count = 0;
    surface_bond(s, 0);
    for (size_t atom = 0; atom < s->atoms.count; atom++)
        if (s->bonds[atom].count < ENCLOSED)
            propose_caps(s, atom, &s->bonds[atom]);
}

/* The survey finds half a square from the atom at its corner. The new atom may be at either end. */
void surface_extend(surface *s, size_t atom)
{
    const vec3 place = cloud_at(&s->atoms, atom);
    bonds around = {0};
    const size_t count = atoms_near(s, place, SECOND_NEIGHBOURS);
    for (size_t k = 0; k < count; k++)
        if (s->found[k] != atom)
            add_bond(&around, minus(cloud_at(&s->atoms, s->found[k]), place));
    propose_caps(s, atom, &around);
}

void surface_drop_site(surface *s, size_t site)
{
    cloud_remove(&s->sites, site);
    s->votes[site] = s->votes[s->sites.count];
    s->appeal[site] = s->appeal[s->sites.count];
}
