#include "portrait.h"

#include "droplet.h"

#include <string.h>

/* Two atoms of a molecule are bonded up to this multiple of their covalent radii. */
static const double BOND_LENGTH = 1.3;
/* In angstroms: a ball's radius is the first, plus that share of its covalent radius. */
static const double LEAST_RADIUS = 0.12, RADIUS_SHARE = 0.35;
/* In angstroms: the longest hydrogen bond, from the hydrogen to an N, O or F. */
static const double HYDROGEN_BOND = 2.3;
enum { STICKS_PER_ATOM = 3 };

typedef struct drawing {
    const element *elements[MAX_KINDS];
    const uint8_t *kind;
    const double *places;
    size_t *owner; /* each atom's molecule */
} drawing;

static bool accepts(const element *e) { return e->symbol[1] == '\0' && strchr("NOF", *e->symbol); }

static bool joined(const drawing *d, size_t i, size_t j, bool hydrogen_bonds)
{
    const element *a = d->elements[d->kind[i]], *b = d->elements[d->kind[j]];
    const element *hydrogen = element_numbered(1);
    const double r = norm(less(vector_at(d->places + 3 * i), vector_at(d->places + 3 * j)));
    if (d->owner[i] == d->owner[j])
        return r < BOND_LENGTH * (a->radius + b->radius);
    return hydrogen_bonds && r < HYDROGEN_BOND &&
           ((a == hydrogen && accepts(b)) || (b == hydrogen && accepts(a)));
}

static size_t find_sticks(const drawing *d, size_t atoms, bool hydrogen_bonds, size_t *sticks)
{
    size_t count = 0;
    for (size_t i = 0; i < atoms; i++)
        for (size_t j = 0; j < i && count < STICKS_PER_ATOM * atoms; j++)
            if (joined(d, i, j, hydrogen_bonds)) {
                sticks[2 * count] = i;
                sticks[2 * count++ + 1] = j;
            }
    return count;
}

static void find_owners(const assembly *a, size_t *owner)
{
    for (size_t i = 0; i < a->count; i++)
        for (size_t k = 0; k < a->molecules[i].species->site_count; k++)
            if (a->molecules[i].species->sites[k].element)
                *owner++ = i;
}

void droplet_draw(void *self, const clm_outcome *outcome, clm_canvas *canvas)
{
    const droplet *in = self;
    const assembly *a = in->assembly;
    const roster *r = &a->roster;
    arena memory = {0};
    drawing d = {.kind = r->kind,
                 .places = in->atoms[0],
                 .owner = arena_take(&memory, r->moving, sizeof *d.owner)};
    double *values = arena_take(&memory, r->moving, sizeof *values);
    size_t *sticks = arena_take(&memory, 2 * r->moving * STICKS_PER_ATOM, sizeof *sticks);
    if (!memory.failed) {
        place_atoms(a, outcome->x, in->atoms[0]);
        find_owners(a, d.owner);
        clm_ball_kind kinds[MAX_KINDS];
        for (size_t kind = 0; kind < r->kinds; kind++) {
            const element *e = d.elements[kind] = element_named(r->names[kind]);
            kinds[kind] =
                (clm_ball_kind){e->symbol, e->colour, LEAST_RADIUS + RADIUS_SHARE * e->radius};
        }
        for (size_t i = 0; i < r->moving; i++)
            values[i] = r->kind[i];
        char title[64];
        (void)snprintf(title, sizeof title, "The best cluster of %zu molecules", a->count);
        clm_scene scene = {title, NULL,   r->moving, d.places,
                           1,     values, NULL,      find_sticks(&d, r->moving, false, sticks),
                           sticks};
        canvas->model(canvas, &scene, r->kinds, kinds);
        const size_t covalent = scene.stick_count;
        scene.title = "With its hydrogen bonds";
        if ((scene.stick_count = find_sticks(&d, r->moving, true, sticks)) > covalent)
            canvas->model(canvas, &scene, r->kinds, kinds);
    }
    arena_free(&memory);
}
