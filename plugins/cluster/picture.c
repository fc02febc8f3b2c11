#include "picture.h"

#include "cluster.h"

#include <math.h>
#include <stdlib.h>

/* In units of a pair's spacing. The second shell of a close packing begins at 1.41. */
static const double BOND_LENGTH = 1.25;
/* Small balls let the inside show. A large cluster is clearer solid, and has too many bonds. */
static const double OPEN_RADIUS = 0.24, SOLID_RADIUS = 0.5;
enum { MOST_OPEN_ATOMS = 60, BONDS_PER_ATOM = 8 /* a close packing has 6 */ };

/* Counts each atom's neighbours, and lists as many bonds as there is room for. */
static size_t find_bonds(size_t atoms, const double *x, double length, double *neighbours,
                         size_t *bonds, size_t room)
{
    size_t count = 0;
    for (size_t i = 0; i < atoms; i++)
        for (size_t j = 0; j < i; j++) {
            const double *a = x + 3 * i, *b = x + 3 * j;
            if (pow(a[0] - b[0], 2) + pow(a[1] - b[1], 2) + pow(a[2] - b[2], 2) > length * length)
                continue;
            neighbours[i]++;
            neighbours[j]++;
            if (count < room) {
                bonds[2 * count] = i;
                bonds[2 * count++ + 1] = j;
            }
        }
    return count;
}

void cluster_draw(void *self, const clm_outcome *outcome, clm_canvas *canvas)
{
    const cluster *c = self;
    double *neighbours = calloc(c->atoms, sizeof *neighbours);
    if (!neighbours)
        return;
    const double spacing = pair_spacing(&c->potential);
    const size_t room = c->atoms <= MOST_OPEN_ATOMS ? BONDS_PER_ATOM * c->atoms : 0;
    size_t bonds[2 * BONDS_PER_ATOM * MOST_OPEN_ATOMS];
    const size_t bond_count =
        find_bonds(c->atoms, outcome->x, BOND_LENGTH * spacing, neighbours, bonds, room);
    char title[64];
    snprintf(title, sizeof title, "The best cluster of %zu atoms", c->atoms);
    canvas->scene(canvas, &(clm_scene){.title = title,
                                       .caption = "Colour shows how many neighbours an atom has.",
                                       .ball_count = c->atoms,
                                       .centres = outcome->x,
                                       .radius = spacing * (room ? OPEN_RADIUS : SOLID_RADIUS),
                                       .values = neighbours,
                                       .value_label = "Neighbours",
                                       .stick_count = bond_count,
                                       .sticks = bonds});
    free(neighbours);
}
