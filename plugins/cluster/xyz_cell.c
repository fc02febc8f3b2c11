#include "xyz_cell.h"

#include "xyz_columns.h"

#include <math.h>
#include <string.h>

/* A vacuum is wider than so many of the shortest distance between atoms, and than so many of the
 * gap at the cell's face. */
static const double VACUUM_BONDS = 1.5, VACUUM_GAPS = 2;
/* The cell is cut into so many layers, to look for empty ones. */
enum { LAYERS = 1024 };

/* Splits the key's value into r's fields, and what follows it too. False if there is no such key.
 */
static bool split_value(span comment, const char *key, reader *r)
{
    *r = (reader){.rest = comment_value(comment, key)};
    return r->rest && next_line(r);
}

static double inner(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static double shortest_distance(const xyz_atom *atoms, size_t count)
{
    double least = INFINITY;
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < i; j++) {
            const double *a = atoms[i].place, *b = atoms[j].place;
            const double d[3] = {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
            least = fmin(least, inner(d, d));
        }
    return sqrt(least);
}

/* A place times `dual` is its coordinate along `edge`, in cells. */
static void join_along(const double edge[3], const double dual[3], xyz_atom *atoms, size_t count)
{
    double lowest = INFINITY;
    for (size_t i = 0; i < count; i++)
        lowest = fmin(lowest, inner(atoms[i].place, dual));
    bool filled[LAYERS] = {false};
    for (size_t i = 0; i < count; i++) {
        const double height = inner(atoms[i].place, dual) - lowest;
        if (!(height >= 0 && height < 1)) /* wrapped atoms lie within one cell */
            return;
        filled[(size_t)(height * LAYERS)] = true;
    }
    size_t last = 0, vacuum = 0, top = 0;
    for (size_t layer = 1; layer < LAYERS; layer++) {
        if (filled[layer] && layer - last > vacuum)
            vacuum = layer - last, top = layer;
        last = filled[layer] ? layer : last;
    }
    const double width = (double)vacuum / LAYERS / sqrt(inner(dual, dual));
    if ((double)vacuum <= VACUUM_GAPS * (double)(LAYERS - last) ||
        (count > 2 && width <= VACUUM_BONDS * shortest_distance(atoms, count)))
        return;
    for (size_t i = 0; i < count; i++)
        if ((inner(atoms[i].place, dual) - lowest) * LAYERS >= (double)top)
            for (size_t k = 0; k < 3; k++)
                atoms[i].place[k] -= edge[k];
}

void xyz_make_whole(span comment, xyz_atom *atoms, size_t count)
{
    reader r;
    double cell[3][3];
    if (!split_value(comment, "Lattice=", &r) || numbers_from(&r, 0) < 9)
        return;
    for (size_t k = 0; k < 9; k++)
        to_number(r.fields[k], &cell[k / 3][k % 3]);
    const bool flagged = split_value(comment, "pbc=", &r) && r.field_count >= 3;
    for (size_t axis = 0; axis < 3; axis++) {
        const double *a = cell[(axis + 1) % 3], *b = cell[(axis + 2) % 3];
        const double normal[3] = {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2],
                                  a[0] * b[1] - a[1] * b[0]};
        const double volume = inner(normal, cell[axis]);
        if (isnormal(volume) && !(flagged && strchr("Ff0", *r.fields[axis].start)))
            join_along(cell[axis],
                       (double[]){normal[0] / volume, normal[1] / volume, normal[2] / volume},
                       atoms, count);
    }
}
