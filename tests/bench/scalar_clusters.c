#include "scalar_clusters.h"

#include "scalar_lj.h"

#include <string.h>

enum { MOST_ATOMS = 1000, MOST_SITES = 4 };

/* Slopes are divided by r. */
typedef struct meeting {
    uint32_t i, j;
    double phi_slope, at_i, at_j;
} meeting;

static inline double whole_power(double base, unsigned exponent)
{
    double power = 1;
    for (; exponent; exponent >>= 1) {
        power *= exponent & 1 ? base : 1;
        base *= base;
    }
    return power;
}

static inline double cubic(const spline *s, size_t knot, double t, double *slope)
{
    const double *c = s->pieces[knot];
    *slope = (c[1] + t * (2 * c[2] + 3 * t * c[3])) * s->per_unit;
    return c[0] + t * (c[1] + t * (c[2] + t * c[3]));
}

/* Returns phi. */
static inline double meet(const potential *p, size_t a, size_t b, double r2, meeting *m,
                          double *density)
{
    const pair_parameters *c = &p->pairs[a][b];
    if (p->family == FAMILY_PAIRS) {
        const double inverse = 1 / r2, power = whole_power(c->length * c->length * inverse, 3);
        m->phi_slope = -48 * c->energy * power * (power - 0.5) * inverse;
        return 4 * c->energy * power * (power - 1);
    }
    const double r = sqrt(r2), inverse = 1 / r;
    if (p->family == FAMILY_TABLES) {
        const double place = r * p->r_phi[a][b].per_unit;
        const size_t knot = (size_t)place;
        const double t = place - (double)knot,
                     phi = cubic(&p->r_phi[a][b], knot, t, &m->phi_slope) * inverse;
        const double here = cubic(&p->density[a][b], knot, t, &m->at_i);
        m->at_j = m->at_i;
        density[m->i] += here;
        density[m->j] += a == b ? here : cubic(&p->density[b][a], knot, t, &m->at_j);
        m->phi_slope = (m->phi_slope - phi) * inverse * inverse;
        m->at_i *= inverse;
        m->at_j *= inverse;
        return phi;
    }
    const bool gupta = p->family == FAMILY_GUPTA;
    const double t = gupta ? 1 - r / c->length : c->length * inverse;
    const double rate = inverse * (gupta ? 1 / c->length : inverse);
    const double phi = c->energy * (gupta ? exp(c->p * t) : whole_power(t, (unsigned)c->p));
    const double each = c->density * (gupta ? exp(c->q * t) : whole_power(t, (unsigned)c->q));
    density[m->i] += each;
    density[m->j] += each;
    m->phi_slope = -c->p * rate * phi;
    m->at_i = m->at_j = -c->q * rate * each;
    return phi;
}

double scalar_cluster(const material *m, const double *x, double *g)
{
    static meeting meetings[MOST_ATOMS * MOST_ATOMS / 2];
    static double density[MOST_ATOMS], pull[MOST_ATOMS];
    const potential *p = &m->potential;
    const roster *r = &m->roster;
    if (p->family == FAMILY_PAIRS && r->kinds == 1)
        return scalar_lj(r->moving, x, g);
    const double reach = p->family == FAMILY_TABLES ? p->cutoff * p->cutoff : INFINITY;
    double energy = 0;
    meeting *end = meetings;
    memset(density, 0, r->moving * sizeof *density);
    for (size_t i = 0; i < r->moving; i++)
        for (size_t j = 0; j < i; j++) {
            const vector d = less(vector_at(x + 3 * i), vector_at(x + 3 * j));
            if (inner(d, d) < reach) {
                *end = (meeting){.i = (uint32_t)i, .j = (uint32_t)j};
                energy += meet(p, r->kind[i], r->kind[j], inner(d, d), end++, density);
            }
        }
    for (size_t i = 0; i < r->moving; i++)
        energy += potential_embed(p, r->kind[i], density[i], &pull[i]);
    memset(g, 0, 3 * r->moving * sizeof *g);
    for (const meeting *at = meetings; at < end; at++) {
        const double slope = at->phi_slope + pull[at->i] * at->at_i + pull[at->j] * at->at_j;
        for (size_t axis = 0; axis < 3; axis++) {
            const double push = slope * (x[3 * at->i + axis] - x[3 * at->j + axis]);
            g[3 * at->i + axis] += push;
            g[3 * at->j + axis] -= push;
        }
    }
    return energy;
}

static inline double meet_sites(const site *s, const site *t, vector d, vector *on_s, vector *on_t)
{
    const double inverse = 1 / inner(d, d);
    double energy = 0, slope = 0;
    if (s->charge * t->charge != 0) {
        energy = COULOMB * s->charge * t->charge * sqrt(inverse);
        slope = -energy * inverse;
    }
    if (s->epsilon * t->epsilon > 0) {
        const double power = whole_power(s->sigma * t->sigma * inverse, 3);
        energy += 4 * s->epsilon * power * (power - 1);
        slope -= 48 * s->epsilon * power * (power - 0.5) * inverse;
    }
    *on_s = sum(*on_s, scaled(slope, d));
    *on_t = less(*on_t, scaled(slope, d));
    return energy;
}

double scalar_molecules(const assembly *a, const double *x, double *g)
{
    static vector places[MAX_MOLECULES][MOST_SITES];
    vector(*forces)[MOST_SITES] = memset(g, 0, a->count * sizeof *forces);
    const species *s = a->mixture.species;
    double energy = 0;
    for (size_t i = 0; i < a->count; i++)
        place_sites(a, x, i, places[i]);
    for (size_t k = 0; k < s->site_count; k++)
        for (size_t l = 0; l < s->site_count; l++) {
            const site one = s->sites[k], other = s->sites[l];
            for (size_t i = 0; i < a->count &&
                               (one.charge * other.charge != 0 || one.epsilon * other.epsilon > 0);
                 i++)
                for (size_t j = 0; j < i; j++)
                    energy += meet_sites(&one, &other, less(places[i][k], places[j][l]),
                                         &forces[i][k], &forces[j][l]);
        }
    return energy;
}
