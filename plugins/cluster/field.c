#include "field.h"

#include <math.h>
#include <string.h>

/* Room for this many meetings serves 350 atoms that all see each other, and this many more for each
 * atom serve any cluster under a usual cut-off. The rest are computed twice. */
enum { MEETINGS = 16384, MEETINGS_PER_ATOM = 32 };
/* Below this many atoms, most are within a cut-off of most. */
enum { FEWEST_SORTED = 64 };
/* Cells are columns, as wide as this share of the cut-off, and cut into slices this much thinner.
 */
static const double COLUMN = 0.85;
enum { SLICES = 4, CELLS_PER_ATOM = 8 };

static void put(const field *f, size_t at, double value, bool piece)
{
    ((double *)(piece ? f->exact.pieces : f->exact.coefficients))[at] = value;
    ((float *)(piece ? f->coarse.pieces : f->coarse.coefficients))[at] = (float)value;
}

/* Pairs: 1 / length^2 and energy. Otherwise phi = e^(c0 - c1 t) and density = e^(c2 - c3 t), where
 * t is r for Gupta and log r for Sutton-Chen. */
static void fill_coefficients(field *f, arena *memory)
{
    const roster *r = f->roster;
    const size_t count = r->kinds * 4 * f->padded;
    f->exact.coefficients = arena_take(memory, count, sizeof(double));
    f->coarse.coefficients = arena_take(memory, count, sizeof(float));
    for (size_t kind = 0; kind < r->kinds && !memory->failed; kind++)
        for (size_t atom = 0; atom < f->padded; atom++) {
            const pair_parameters *c =
                &f->potential->pairs[kind][r->kind[atom < roster_size(r) ? atom : 0]];
            double row[4] = {1 / (c->length * c->length), c->energy};
            if (f->potential->family != FAMILY_PAIRS) {
                const bool gupta = f->potential->family == FAMILY_GUPTA;
                const double at_length = gupta ? 1 : log(c->length), unit = gupta ? c->length : 1;
                row[0] = log(c->energy) + c->p * at_length;
                row[1] = c->p / unit;
                row[2] = log(c->density) + c->q * at_length;
                row[3] = c->q / unit;
            }
            for (size_t k = 0; k < 4; k++)
                put(f, (kind * 4 + k) * f->padded + atom, row[k], false);
        }
}

static void fill_pieces(field *f, arena *memory)
{
    const potential *p = f->potential;
    const size_t kinds = f->roster->kinds, knots = p->r_phi[0][0].knots;
    f->exact.pieces = arena_take(memory, kinds * kinds * knots * 8, sizeof(double));
    f->coarse.pieces = arena_take(memory, kinds * kinds * knots * 8, sizeof(float));
    for (size_t pair = 0; pair < kinds * kinds && !memory->failed; pair++)
        for (size_t knot = 0; knot < knots; knot++)
            for (size_t k = 0; k < 4; k++) {
                const size_t a = pair / kinds, b = pair % kinds, at = (pair * knots + knot) * 8 + k;
                put(f, at, p->r_phi[a][b].pieces[knot][k], true);
                put(f, at + 4, p->density[a][b].pieces[knot][k], true);
            }
}

void field_init(field *f, arena *memory, const potential *p, const roster *r, const field *model)
{
    const size_t atoms = roster_size(r);
    *f = (field){.potential = p, .roster = r};
    f->padded = (atoms + FIELD_WIDTH - 1) / FIELD_WIDTH * FIELD_WIDTH;
    f->places = arena_take(memory, 3 * atoms, sizeof *f->places);
    f->order = arena_take(memory, atoms, sizeof *f->order);
    f->cells = arena_take(memory, atoms, sizeof *f->cells);
    f->cell_counts = arena_take(memory, CELLS_PER_ATOM * atoms + 1, sizeof *f->cell_counts);
    f->rows = arena_take(memory, FIELD_ROWS * f->padded, sizeof(double));
    f->near = arena_take(memory, f->padded, sizeof *f->near);
    f->ends = arena_take(memory, atoms, sizeof *f->ends);
    f->meeting_room = MEETINGS + MEETINGS_PER_ATOM * atoms;
    f->met = arena_take(memory, f->meeting_room + f->padded, sizeof *f->met);
    f->slopes = arena_take(memory, f->meeting_room + f->padded, 3 * (size_t)FIELD_BYTES);
    if (memory->failed)
        return;
    for (size_t atom = 0; atom < atoms; atom++)
        f->order[atom] = (uint32_t)atom;
    if (r->fixed)
        memcpy(f->places, r->places, 3 * r->fixed * sizeof *f->places);
    if (model) {
        f->exact = model->exact;
        f->coarse = model->coarse;
    } else if (p->family == FAMILY_TABLES) {
        fill_pieces(f, memory);
    } else {
        fill_coefficients(f, memory);
    }
}

typedef struct grid {
    double low[3], per_unit[3];
    size_t count[3];
} grid;

static grid grid_around(const double *x, size_t atoms, double width)
{
    grid g;
    double extent[3], count[3];
    for (size_t axis = 0; axis < 3; axis++) {
        double low = x[axis], high = low;
        for (size_t at = axis; at < 3 * atoms; at += 3) {
            low = x[at] < low ? x[at] : low;
            high = x[at] > high ? x[at] : high;
        }
        g.low[axis] = low;
        extent[axis] = high - low + width / 100;
        count[axis] = fmin(ceil(extent[axis] / width * (axis == 2 ? SLICES : 1)), (double)atoms);
    }
    while (count[0] * count[1] * count[2] > (double)(CELLS_PER_ATOM * atoms))
        for (size_t axis = 0; axis < 3; axis++)
            count[axis] = ceil(count[axis] / 2);
    for (size_t axis = 0; axis < 3; axis++) {
        g.count[axis] = (size_t)count[axis];
        g.per_unit[axis] = count[axis] / extent[axis];
    }
    return g;
}

/* Cells are numbered along a path that winds to and fro, and so never jumps. */
static uint32_t cell_of(const grid *g, const double *place)
{
    size_t cell = 0;
    for (size_t axis = 0; axis < 3; axis++) {
        const size_t last = g->count[axis] - 1;
        const double at = (place[axis] - g->low[axis]) * g->per_unit[axis];
        const size_t step = at >= 0 && at < (double)last ? (size_t)at : last;
        cell = cell * g->count[axis] + (cell % 2 ? last - step : step);
    }
    return (uint32_t)cell;
}

void field_sort(field *f)
{
    const size_t atoms = roster_size(f->roster);
    if (atoms < FEWEST_SORTED)
        return;
    const grid g = grid_around(f->places, atoms, COLUMN * f->potential->cutoff);
    const size_t cells = g.count[0] * g.count[1] * g.count[2];
    uint32_t *starts = memset(f->cell_counts, 0, (cells + 1) * sizeof *starts);
    for (size_t atom = 0; atom < atoms; atom++) {
        f->cells[atom] = cell_of(&g, f->places + 3 * atom);
        starts[f->cells[atom] + 1]++;
    }
    for (size_t cell = 1; cell < cells; cell++)
        starts[cell] += starts[cell - 1];
    for (size_t atom = 0; atom < atoms; atom++)
        f->order[starts[f->cells[atom]]++] = (uint32_t)atom;
}
