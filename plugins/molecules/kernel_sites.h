/* The body of sites_exact and sites_coarse. A pack holds one number of several clusters. */
#pragma once

#define PACK_NARROW
#include "pack.h"
#include "sites.h"

typedef struct moving_site {
    triple place, gradient;
} moving_site;

static const double NOWHERE[3 * CLM_LANES] = {0};

static inline pack load_row(const double *from, const double *origin)
{
    pack v;
    for (int k = 0; k < PACK_WIDTH; k++)
        v[k] = (real)(from[k] - origin[k]);
    return v;
}

static inline void store_row(double *to, pack v)
{
    for (int k = 0; k < PACK_WIDTH; k++)
        to[k] = v[k];
}

static inline triple load_rows(const double *from, const double *origin)
{
    enum { Y = CLM_LANES, Z = 2 * CLM_LANES };
    return (triple){load_row(from, origin), load_row(from + Y, origin + Y),
                    load_row(from + Z, origin + Z)};
}

static inline void store_rows(double *to, triple v)
{
    store_row(to, v.x);
    store_row(to + CLM_LANES, v.y);
    store_row(to + 2 * (size_t)CLM_LANES, v.z);
}

static inline triple added(triple a, pack k, triple b)
{
    return (triple){a.x + k * b.x, a.y + k * b.y, a.z + k * b.z};
}

static inline triple difference(triple a, triple b)
{
    return (triple){a.x - b.x, a.y - b.y, a.z - b.z};
}
static inline pack dotted(triple a, triple b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

static inline triple crossed(triple a, triple b)
{
    return (triple){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* Centres are taken from the first molecule's, so that a cluster far from the origin loses nothing.
 */
typedef struct pose {
    triple centre, axis;
    pack w, scale; /* 2 / |q|^2 */
} pose;

static inline pose pose_of(const assembly *a, const double *x, size_t i)
{
    pose p = {.centre = load_rows(x + 3 * i * CLM_LANES, x)};
    const double *q = x + a->molecules[i].turn * CLM_LANES;
    if (a->molecules[i].turn) {
        p.w = load_row(q, NOWHERE);
        p.axis = load_rows(q + CLM_LANES, NOWHERE);
        p.scale = 2 / (p.w * p.w + dotted(p.axis, p.axis));
    }
    return p;
}

static inline void lay_out(const site_list *l, size_t i, const pose *p, moving_site *sites)
{
    for (size_t k = l->first[i]; k < l->first[i + 1]; k++) {
        const vector *own = &l->places[k];
        const triple arm = {pack_splat((real)own->x), pack_splat((real)own->y),
                            pack_splat((real)own->z)};
        const triple turn = crossed(p->axis, arm);
        const triple offset = added(arm, p->scale, added(crossed(p->axis, turn), p->w, turn));
        sites[k] = (moving_site){.place = added(p->centre, pack_splat(1), offset)};
    }
}

typedef enum term { TERM_COULOMB, TERM_ARITHMETIC, TERM_GEOMETRIC } term;

/* Returns (dE/dr) / r. */
SPECIALISED pack site_term(term form, const site_list *l, size_t k, size_t other, pack r2,
                           pack *energy)
{
    const real strength = (real)(l->strength[k] * l->strength[other]);
    if (form == TERM_COULOMB) {
        const pack least = pack_splat((real)(NEAREST_CHARGES * NEAREST_CHARGES));
        const pack inverse = 1 / pack_sqrt(pack_max(least, r2)), each = strength * inverse;
        *energy += each;
        return pack_where(r2 >= least, -each * (inverse * inverse));
    }
    const real sigma =
        (real)(form == TERM_GEOMETRIC ? l->size[k] * l->size[other] : l->size[k] + l->size[other]);
    const pack inverse = 1 / r2, square = sigma * sigma * inverse, power = square * square * square;
    *energy += 4 * strength * power * (power - 1);
    return -48 * strength * power * (power - (real)0.5) * inverse;
}

/* Each site's energy is added to the total in double. */
SPECIALISED void sum_terms(term form, const site_list *l, size_t molecules, moving_site *sites,
                           double *total)
{
    for (size_t i = 1; i < molecules; i++)
        for (size_t k = l->first[i], earlier = k; k < l->first[i + 1]; k++) {
            const triple place = sites[k].place;
            triple gradient = {{0}, {0}, {0}};
            pack energy = {0};
            for (size_t other = 0; other < earlier; other++) {
                const triple d = difference(place, sites[other].place);
                const pack slope = site_term(form, l, k, other, dotted(d, d), &energy);
                gradient = added(gradient, slope, d);
                sites[other].gradient = added(sites[other].gradient, -slope, d);
            }
            sites[k].gradient = gradient;
            for (int lane = 0; lane < PACK_WIDTH; lane++)
                total[lane] += energy[lane];
        }
}

static inline void collect(const site_list *l, size_t i, const pose *p, const moving_site *sites,
                           triple *force, triple *torque)
{
    for (size_t k = l->first[i]; k < l->first[i + 1]; k++) {
        *force = added(*force, pack_splat(1), sites[k].gradient);
        *torque = added(*torque, p->scale,
                        crossed(difference(sites[k].place, p->centre), sites[k].gradient));
    }
}

static inline void evaluate_pack(const site_lists *l, const double *x, double *energy, double *g)
{
    const assembly *a = l->assembly;
    moving_site *charged = l->scratch, *repelling = charged + l->charged.first[a->count];
    for (size_t i = 0; i < a->count; i++) {
        const pose p = pose_of(a, x, i);
        lay_out(&l->charged, i, &p, charged);
        lay_out(&l->repelling, i, &p, repelling);
    }
    double total[PACK_WIDTH] = {0};
    sum_terms(TERM_COULOMB, &l->charged, a->count, charged, total);
    if (a->mixture.geometric)
        sum_terms(TERM_GEOMETRIC, &l->repelling, a->count, repelling, total);
    else
        sum_terms(TERM_ARITHMETIC, &l->repelling, a->count, repelling, total);
    memcpy(energy, total, sizeof total);
    for (size_t i = 0; i < a->count; i++) {
        const pose p = pose_of(a, x, i);
        triple force = {{0}, {0}, {0}}, torque = force;
        collect(&l->charged, i, &p, charged, &force, &torque);
        collect(&l->repelling, i, &p, repelling, &force, &torque);
        store_rows(g + 3 * i * CLM_LANES, force);
        if (a->molecules[i].turn) {
            double *turn = g + a->molecules[i].turn * CLM_LANES;
            store_row(turn, -dotted(torque, p.axis));
            store_rows(turn + CLM_LANES, added(crossed(torque, p.axis), p.w, torque));
        }
    }
}

static inline void evaluate_sites(const site_lists *l, const clm_block *block)
{
    for (size_t lane = 0; lane < CLM_LANES; lane += PACK_WIDTH)
        if (block->active >> lane & ((1U << PACK_WIDTH) - 1))
            evaluate_pack(l, block->x + lane, block->energy + lane, block->gradient + lane);
}
