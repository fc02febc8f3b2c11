/* The body of field_exact and field_coarse.
 *
 * Atoms lie in slots, and a group is one pack of slots. Each atom meets the groups up to its own.
 * The first pass sums energies and densities, and keeps the slopes of each meeting. The second
 * turns those into forces, once F' is known. Under a cut-off the slots are sorted by place, and an
 * atom meets only the groups with an atom in reach, so that the cost is linear in the atoms. */
#pragma once

#define PACK_NARROW
#include "field_terms.h"

typedef struct workspace {
    term_constants constants;
    size_t atoms;
    real reach_squared;
    pack *x, *y, *z, *gx, *gy, *gz;
    pack *density, *pull; /* pull is F' */
    pack_mask *kind;
    real *low[3], *high[3]; /* the box around each group */
    real *front;            /* the largest x of the groups up to each */
    real reach;
    uint32_t *near, *met;
    pack *slopes;
} workspace;

static inline real *slots(pack *row) { return (real *)row; }

static inline real sum_of(pack v)
{
#pragma GCC unroll 4
    for (int half = PACK_WIDTH / 2; half > 0; half /= 2) {
        pack upper;
        for (int k = 0; k < PACK_WIDTH; k++)
            upper[k] = v[k ^ half];
        v += upper;
    }
    return v[0];
}

static inline pack load_pack(const real *from)
{
    pack v;
    memcpy(&v, from, sizeof v);
    return v;
}

/* The slots of a group that come before slot i. */
static inline pack_mask before(size_t i, size_t group)
{
    pack index;
    for (int k = 0; k < PACK_WIDTH; k++)
        index[k] = (real)k;
    return index < (real)(int)(i - group * PACK_WIDTH);
}

static inline triple offsets_to(const workspace *w, size_t i, size_t group)
{
    return (triple){slots(w->x)[i] - w->x[group], slots(w->y)[i] - w->y[group],
                    slots(w->z)[i] - w->z[group]};
}

static inline pack square_of(triple d) { return d.x * d.x + d.y * d.y + d.z * d.z; }

static void measure_boxes(const workspace *w)
{
    pack *const axes[] = {w->x, w->y, w->z};
    for (size_t axis = 0; axis < 3; axis++)
        for (size_t group = 0; group * PACK_WIDTH < w->atoms; group++) {
            const pack v = axes[axis][group];
            real low = v[0], high = v[0];
            for (int k = 1; k < PACK_WIDTH; k++) {
                low = v[k] < low ? v[k] : low;
                high = v[k] > high ? v[k] : high;
            }
            w->low[axis][group] = low;
            w->high[axis][group] = high;
            if (axis == 0)
                w->front[group] = group && w->front[group - 1] > high ? w->front[group - 1] : high;
        }
}

/* Lists in `near` the earlier groups whose box is within reach of this one's. */
static size_t find_near_groups(const workspace *w, size_t group)
{
    size_t count = 0, first = group / PACK_WIDTH * PACK_WIDTH;
    while (first > 0 && w->front[first - 1] > w->low[0][group] - w->reach)
        first -= PACK_WIDTH;
    for (; first < group; first += PACK_WIDTH) {
        pack square = {0};
        for (size_t axis = 0; axis < 3; axis++) {
            const pack gap =
                pack_max(pack_max(load_pack(w->low[axis] + first) - w->high[axis][group],
                                  w->low[axis][group] - load_pack(w->high[axis] + first)),
                         pack_splat(0));
            square += gap * gap;
        }
        uint32_t bits =
            pack_bits_of((square < w->reach_squared) & before(group, first / PACK_WIDTH));
        for (; bits; bits &= bits - 1)
            w->near[count++] = (uint32_t)first + (uint32_t)__builtin_ctz(bits);
    }
    return count;
}

/* Lists from `met` on those of the near groups that have an atom within reach of atom i. The square
 * distances wait in the first of each meeting's `kept` slopes. */
static inline size_t list_meetings(const workspace *w, size_t i, size_t near, uint32_t *met,
                                   pack *slopes, size_t kept)
{
    const real x = slots(w->x)[i], y = slots(w->y)[i], z = slots(w->z)[i];
    size_t count = 0;
    for (size_t k = 0; k < near; k++) {
        const uint32_t group = met[count] = w->near[k];
        const pack r2 = square_of((triple){x - w->x[group], y - w->y[group], z - w->z[group]});
        slopes[count * kept] = r2;
        count += pack_bits_of(r2 < w->reach_squared) != 0;
    }
    return count;
}

static inline size_t slopes_kept(field_form form)
{
    return form == FORM_TABLES ? 3 : form >= FORM_GUPTA ? 2 : 1;
}

/* Only the slots that are `wanted` count. */
SPECIALISED void meet(field_form form, const workspace *w, size_t i, size_t group, pack r2,
                      pack_mask wanted, pack *slopes, pack *energy, pack *density)
{
    if (form >= FORM_TABLE)
        wanted &= ~(r2 >= w->reach_squared);
    const terms t = terms_of(form, &w->constants, ((real_bits *)w->kind)[i], group, w->kind[group],
                             form >= FORM_TABLE ? r2 : pack_select(wanted, r2, pack_splat(1)));
    *energy += pack_where(wanted, t.phi);
    slopes[0] = pack_where(wanted, t.phi_slope);
    if (form < FORM_GUPTA)
        return;
    *density += pack_where(wanted, t.here);
    w->density[group] += pack_where(wanted, t.there);
    slopes[1] = pack_where(wanted, t.here_slope);
    if (form == FORM_TABLES)
        slopes[2] = pack_where(wanted, t.there_slope);
}

/* The first pass for atom i, with its meetings kept from `first` on. Returns how many it had. */
SPECIALISED size_t sum_row(field_form form, const workspace *w, size_t i, size_t near, size_t first,
                           double *total)
{
    const size_t own = i / PACK_WIDTH, kept = slopes_kept(form);
    uint32_t *met = w->met + first;
    pack *slopes = w->slopes + first * kept, energy = {0}, density = {0};
    size_t count = form >= FORM_TABLE ? list_meetings(w, i, near, met, slopes, kept) : own;
    for (size_t k = 0; k < count; k++)
        meet(form, w, i, form >= FORM_TABLE ? met[k] : k,
             form >= FORM_TABLE ? slopes[k * kept] : square_of(offsets_to(w, i, k)),
             ~(pack_mask){0}, slopes + k * kept, &energy, &density);
    if (i % PACK_WIDTH) {
        meet(form, w, i, own, square_of(offsets_to(w, i, own)), before(i, own),
             slopes + count * kept, &energy, &density);
        met[count++] = (uint32_t)own;
    }
    *total += sum_of(energy);
    if (form >= FORM_GUPTA)
        w->density[own] +=
            pack_where(before(i + 1, own) & ~before(i, own), pack_splat(sum_of(density)));
    return count;
}

SPECIALISED void push_row(field_form form, const workspace *w, size_t i, size_t first, size_t count)
{
    const size_t own = i / PACK_WIDTH, kept = slopes_kept(form);
    const pack *slopes = w->slopes + first * kept;
    const real pull = slots(w->pull)[i];
    triple sum = {{0}, {0}, {0}};
    for (size_t k = 0; k < count; k++, slopes += kept) {
        const size_t group = form >= FORM_TABLE ? w->met[first + k] : k;
        const triple d = offsets_to(w, i, group);
        pack slope = slopes[0];
        if (form == FORM_TABLES)
            slope += pull * slopes[1] + w->pull[group] * slopes[2];
        else if (form >= FORM_GUPTA)
            slope += (pull + w->pull[group]) * slopes[1];
        sum = (triple){sum.x + slope * d.x, sum.y + slope * d.y, sum.z + slope * d.z};
        w->gx[group] -= slope * d.x;
        w->gy[group] -= slope * d.y;
        w->gz[group] -= slope * d.z;
    }
    const pack_mask self = before(i + 1, own) & ~before(i, own);
    w->gx[own] += pack_where(self, pack_splat(sum_of(sum.x)));
    w->gy[own] += pack_where(self, pack_splat(sum_of(sum.y)));
    w->gz[own] += pack_where(self, pack_splat(sum_of(sum.z)));
}

static double embed_all(const field *f, const workspace *w)
{
    const potential *p = f->potential;
    double energy = 0;
    if (p->family == FAMILY_TABLES) {
        for (size_t i = 0; i < w->atoms; i++) {
            double slope;
            energy += spline_continued(&p->embed[((real_bits *)w->kind)[i]], slots(w->density)[i],
                                       &slope);
            slots(w->pull)[i] = (real)slope;
        }
        return energy;
    }
    for (size_t i = 0; i < w->atoms; i++)
        slots(w->pull)[i] = (real)-p->embedding[f->roster->kind[i]];
    for (size_t group = 0; group * PACK_WIDTH < w->atoms; group++) {
        const pack root = pack_sqrt(w->density[group]), each = w->pull[group] * root;
        for (int k = 0; k < PACK_WIDTH; k++)
            energy += each[k];
        w->pull[group] = pack_where(root > 0, w->pull[group] / (2 * root));
    }
    return energy;
}

SPECIALISED double sum_field(field_form form, const field *f, const workspace *shared)
{
    const workspace local = *shared, *w = &local;
    double energy = 0, again = 0;
    size_t near = 0, used = 0, kept_rows = 0;
    for (size_t i = 0; i < w->atoms; i++) {
        if (form >= FORM_TABLE && i % PACK_WIDTH == 0)
            near = find_near_groups(w, i / PACK_WIDTH);
        const size_t count = sum_row(form, w, i, near, used, &energy);
        if (form < FORM_GUPTA)
            push_row(form, w, i, used, count);
        else if (kept_rows == i && used + count <= f->meeting_room)
            f->ends[kept_rows++] = (uint32_t)(used += count);
    }
    if (form < FORM_GUPTA)
        return energy;
    energy += embed_all(f, w);
    for (size_t i = 0, first = 0; i < kept_rows; first = f->ends[i++])
        push_row(form, w, i, first, f->ends[i] - first);
    for (size_t i = kept_rows; i < w->atoms; i++) {
        if (form >= FORM_TABLE && (i == kept_rows || i % PACK_WIDTH == 0))
            near = find_near_groups(w, i / PACK_WIDTH);
        push_row(form, w, i, 0, sum_row(form, w, i, near, 0, &again));
    }
    return energy;
}

static term_constants constants_of(const field *f, const field_constants *numbers)
{
    const potential *p = f->potential;
    const pair_parameters *lone = &p->pairs[0][0];
    return (term_constants){.law = pair_constants_of(&p->law),
                            .groups = f->padded / PACK_WIDTH,
                            .coefficients = numbers->coefficients,
                            .length = (real)lone->length,
                            .energy = (real)lone->energy,
                            .density = (real)lone->density,
                            .p = (unsigned)lone->p,
                            .q = (unsigned)lone->q,
                            .pieces = numbers->pieces,
                            .per_unit = (real)numbers->per_unit,
                            .last_knot = (real)numbers->knots - 1,
                            .knots = (real_bits)numbers->knots,
                            .kinds = (real_bits)f->roster->kinds};
}

static workspace workspace_of(const field *f, const field_constants *numbers)
{
    const size_t groups = f->padded / PACK_WIDTH;
    pack *row = f->rows;
    workspace w = {constants_of(f, numbers),
                   roster_size(f->roster),
                   (real)(f->potential->cutoff * f->potential->cutoff),
                   .near = f->near,
                   .met = f->met,
                   .slopes = f->slopes};
    pack **const named[] = {&w.gx, &w.gy, &w.gz, &w.density, &w.pull, &w.x, &w.y, &w.z};
    for (size_t k = 0; k < sizeof named / sizeof *named; k++, row += groups)
        *named[k] = row;
    memset(w.gx, 0, (size_t)(w.x - w.gx) * sizeof *row);
    w.kind = (pack_mask *)row;
    for (size_t axis = 0; axis < 3; axis++) {
        w.low[axis] = slots(row += groups);
        w.high[axis] = slots(row += groups);
    }
    w.front = slots(row + groups);
    w.reach = (real)f->potential->cutoff;
    return w;
}

/* Places are taken from the last atom's, so that a cluster far from the origin loses nothing. Spare
 * slots repeat the last. */
static void fill_slots(const field *f, const workspace *w)
{
    const double *origin = f->places + 3 * (w->atoms - 1);
    for (size_t i = 0; i < f->padded; i++) {
        const size_t atom = f->order[i < w->atoms ? i : w->atoms - 1];
        slots(w->x)[i] = (real)(f->places[3 * atom] - origin[0]);
        slots(w->y)[i] = (real)(f->places[3 * atom + 1] - origin[1]);
        slots(w->z)[i] = (real)(f->places[3 * atom + 2] - origin[2]);
        ((real_bits *)w->kind)[i] = f->roster->kind[atom];
    }
}

static double sum_by_form(const field *f, const workspace *w)
{
    const potential *p = f->potential;
    const bool lone = f->roster->kinds == 1;
    const term_constants *c = &w->constants;
    if (p->family == FAMILY_TABLES)
        return lone ? sum_field(FORM_TABLE, f, w) : sum_field(FORM_TABLES, f, w);
    if (p->family == FAMILY_GUPTA)
        return sum_field(FORM_GUPTA, f, w);
    if (p->family == FAMILY_SUTTON_CHEN)
        return lone && c->p == p->pairs[0][0].p && c->q == p->pairs[0][0].q
                   ? sum_field(FORM_WHOLE_POWERS, f, w)
                   : sum_field(FORM_POWERS, f, w);
    return p->law.form == PAIR_LENNARD_JONES ? sum_field((field_form)PAIR_LENNARD_JONES, f, w)
           : p->law.form == PAIR_MORSE       ? sum_field((field_form)PAIR_MORSE, f, w)
                                             : sum_field((field_form)PAIR_SHIFTED, f, w);
}

static inline double evaluate_field(field *f, const field_constants *numbers, const double *x,
                                    double *g, size_t stride)
{
    const size_t fixed = f->roster->fixed;
    for (size_t j = 0; j < 3 * f->roster->moving; j++)
        f->places[3 * fixed + j] = x[j * stride];
    const workspace w = workspace_of(f, numbers);
    if (f->potential->family == FAMILY_TABLES)
        field_sort(f);
    fill_slots(f, &w);
    if (f->potential->family == FAMILY_TABLES)
        measure_boxes(&w);
    const double energy = sum_by_form(f, &w);
    for (size_t i = 0; i < w.atoms; i++)
        if (f->order[i] >= fixed) {
            double *to = g + 3 * (f->order[i] - fixed) * stride;
            to[0] = slots(w.gx)[i];
            to[stride] = slots(w.gy)[i];
            to[2 * stride] = slots(w.gz)[i];
        }
    return energy;
}
