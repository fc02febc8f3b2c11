#include "picture.h"

#include "elements.h"

#include <math.h>

/* In units of a bond. The second shell of a close packing begins at 1.41. */
static const double BOND_LENGTH = 1.25;
/* Small balls let the inside show. A large cluster is clearer solid, and has too many bonds. */
static const double OPEN_RADIUS = 0.24, SOLID_RADIUS = 0.5;
enum { MOST_OPEN_ATOMS = 60, BONDS_PER_ATOM = 8 /* a close packing has 6 */ };

/* For kinds that are no elements. */
static const uint32_t PALETTE[MAX_KINDS] = {0x1E73B4, 0xF0BE46, 0x50AF96, 0xC8503C,
                                            0x6E3C8C, 0x969696, 0xE68CBE, 0x785032};

/* Counts each atom's neighbours, and lists as many bonds as there is room for. */
static size_t find_bonds(const material *m, const double *x, double *neighbours, size_t *bonds,
                         size_t room)
{
    const roster *r = &m->roster;
    size_t count = 0;
    for (size_t i = 0; i < roster_size(r); i++)
        for (size_t j = 0; j < i; j++) {
            const double *a = x + 3 * i, *b = x + 3 * j;
            if (pow(a[0] - b[0], 2) + pow(a[1] - b[1], 2) + pow(a[2] - b[2], 2) >
                pow(BOND_LENGTH * m->lengths[r->kind[i]][r->kind[j]], 2))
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

static void draw_elements(const material *m, clm_scene scene, double *values, clm_canvas *canvas)
{
    const roster *r = &m->roster;
    clm_ball_kind kinds[MAX_KINDS];
    for (size_t kind = 0; kind < r->kinds; kind++)
        kinds[kind] = (clm_ball_kind){r->names[kind],
                                      roster_has_labels(r) ? PALETTE[kind]
                                                           : element_named(r->names[kind])->colour,
                                      m->lengths[kind][kind] / m->bond.length};
    for (size_t i = 0; i < roster_size(r); i++)
        values[i] = r->kind[i];
    scene.values = values;
    canvas->model(canvas, &scene, r->kinds, kinds);
}

void draw_atoms(const material *m, const double *x, clm_canvas *canvas)
{
    const roster *r = &m->roster;
    const size_t atoms = roster_size(r);
    arena memory = {0};
    double *centres = arena_take(&memory, 3 * atoms, sizeof *centres);
    double *neighbours = arena_take(&memory, atoms, sizeof *neighbours);
    double *kinds = arena_take(&memory, atoms, sizeof *kinds);
    if (!memory.failed) {
        for (size_t j = 0; j < 3 * atoms; j++)
            centres[j] = roster_place(r, x, j / 3)[j % 3];
        const size_t room = atoms <= MOST_OPEN_ATOMS ? BONDS_PER_ATOM * atoms : 0;
        size_t bonds[2 * BONDS_PER_ATOM * MOST_OPEN_ATOMS];
        char title[64];
        (void)snprintf(title, sizeof title, "The best cluster of %zu atoms", atoms);
        clm_scene scene = {.title = title,
                           .ball_count = atoms,
                           .centres = centres,
                           .radius = m->bond.length * (room ? OPEN_RADIUS : SOLID_RADIUS),
                           .stick_count = find_bonds(m, centres, neighbours, bonds, room),
                           .sticks = bonds};
        if (*r->names[0]) {
            draw_elements(m, scene, kinds, canvas);
            scene.title = "Its atoms' neighbours";
        }
        scene.caption = "Colour shows how many neighbours an atom has.";
        scene.values = neighbours;
        scene.value_label = "Neighbours";
        canvas->scene(canvas, &scene);
    }
    arena_free(&memory);
}
