#include "field.h"

#include <math.h>
#include <string.h>

/* Room for this many meetings serves 350 atoms that all see each other, and this many more for each
 * atom serve any cluster under a usual cut-off. The rest are computed twice. */
enum { MEETINGS = 16384, MEETINGS_PER_ATOM = 32 };
/* In single precision a finer table gains nothing, and would not stay in the cache. */
enum { COARSE_KNOTS = 700 };
/* Below this many atoms, most are within a cut-off of most. */
enum { FEWEST_SORTED = 48 };
/* Cells are columns, as wide as this share of the cut-off, and cut into slices this much thinner.
 */
static const double COLUMN = 0.85;
enum { SLICES = 4, CELLS_PER_ATOM = 8 };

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
            for (size_t k = 0; k < 4; k++) {
                const size_t at = (kind * 4 + k) * f->padded + atom;
                ((double *)f->exact.coefficients)[at] = row[k];
                ((float *)f->coarse.coefficients)[at] = (float)row[k];
            }
        }
}

/* The cubic through every `stride`-th knot, with the spline's values and slopes there. */
static void wide_piece(const spline *s, size_t knot, size_t stride, double c[4])
{
    const size_t last = s->knots - 1, from = knot * stride, to = from + stride;
    memcpy(c, s->pieces[from < last ? from : last], sizeof *s->pieces);
    if (stride == 1 || from >= last)
        return;
    const double *end = s->pieces[to < last ? to : last];
    const double rise = end[0] - c[0], next = end[1] * (double)stride;
    c[1] *= (double)stride;
    c[2] = 3 * rise - 2 * c[1] - next;
    c[3] = c[1] + next - 2 * rise;
}

static field_constants table_constants(const field *f, arena *memory, bool coarse)
{
    const potential *p = f->potential;
    const spline *grid = &p->r_phi[0][0];
    const size_t stride = coarse ? grid->knots / COARSE_KNOTS + (grid->knots < COARSE_KNOTS) : 1;
    const size_t kinds = f->roster->kinds, knots = (grid->knots + stride - 2) / stride + 1;
    const size_t halves = 2 * kinds * kinds * knots;
    void *pieces = arena_take(memory, 4 * halves, coarse ? sizeof(float) : sizeof(double));
    for (size_t half = 0; pieces && half < halves; half++) {
        const size_t pair = half / 2 / knots, a = pair / kinds, b = pair % kinds;
        double c[4];
        wide_piece(half % 2 ? &p->density[a][b] : &p->r_phi[a][b], half / 2 % knots, stride, c);
        for (size_t k = 0; k < 4; k++)
            if (coarse)
                ((float *)pieces)[4 * half + k] = (float)c[k];
            else
                ((double *)pieces)[4 * half + k] = c[k];
    }
    return (field_constants){NULL, pieces, knots, grid->per_unit / (double)stride};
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
        f->exact = table_constants(f, memory, false);
        f->coarse = table_constants(f, memory, true);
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
