#include "potential.h"

#include <math.h>
#include <string.h>

static pair_share tabulated_pair(const potential *p, size_t a, size_t b, double r)
{
    pair_share s = {0};
    if (r >= p->cutoff)
        return s;
    s.phi = spline_at(&p->r_phi[a][b], r, &s.phi_slope) / r;
    s.phi_slope = (s.phi_slope - s.phi) / r;
    s.density = spline_at(&p->density[a][b], r, &s.density_slope);
    return s;
}

pair_share potential_pair(const potential *p, size_t a, size_t b, double r)
{
    if (p->family == FAMILY_TABLES)
        return tabulated_pair(p, a, b, r);
    const pair_parameters *c = &p->pairs[a][b];
    const double u = r / c->length;
    if (p->family == FAMILY_PAIRS) {
        double slope;
        const double phi = c->energy * pair_energy(&p->law, u * u, &slope);
        return (pair_share){.phi = phi, .phi_slope = c->energy * slope * u / c->length};
    }
    const double t = p->family == FAMILY_GUPTA ? u - 1 : log(u);
    const double t_slope = 1 / (p->family == FAMILY_GUPTA ? c->length : r);
    const double phi = c->energy * exp(-c->p * t), density = c->density * exp(-c->q * t);
    return (pair_share){phi, -c->p * t_slope * phi, density, -c->q * t_slope * density};
}

double potential_embed(const potential *p, size_t kind, double density, double *slope)
{
    if (p->family == FAMILY_TABLES)
        return spline_continued(&p->embed[kind], density, slope);
    const double root = sqrt(fmax(density, 0));
    *slope = root > 0 ? -p->embedding[kind] / (2 * root) : 0;
    return -p->embedding[kind] * root;
}

static double offset_between(const double *x, size_t i, size_t j, double d[3])
{
    for (size_t axis = 0; axis < 3; axis++)
        d[axis] = x[3 * i + axis] - x[3 * j + axis];
    return sqrt(d[0] * d[0] + d[1] * d[1] + d[2] * d[2]);
}

double potential_total(const potential *p, size_t atoms, const uint8_t *kind, const double *x,
                       double *g, double *pull)
{
    double energy = 0, d[3];
    for (size_t i = 0; i < atoms; i++) {
        double density = 0;
        for (size_t j = 0; j < atoms; j++)
            if (j != i) {
                const pair_share s =
                    potential_pair(p, kind[i], kind[j], offset_between(x, i, j, d));
                energy += s.phi / 2;
                density += s.density;
            }
        energy += potential_embed(p, kind[i], density, &pull[i]);
    }
    memset(g, 0, 3 * atoms * sizeof *g);
    for (size_t i = 0; i < atoms; i++)
        for (size_t j = 0; j < atoms; j++)
            if (j != i) {
                const double r = offset_between(x, i, j, d);
                const pair_share s = potential_pair(p, kind[i], kind[j], r);
                const double slope = (s.phi_slope / 2 + pull[i] * s.density_slope) / r;
                for (size_t axis = 0; axis < 3; axis++) {
                    g[3 * i + axis] += slope * d[axis];
                    g[3 * j + axis] -= slope * d[axis];
                }
            }
    return energy;
}

double plain_confinement(const double k[3], size_t atoms, const double *x, double *g)
{
    double energy = 0;
    for (size_t axis = 0; axis < 3; axis++) {
        double centre = 0;
        for (size_t i = 0; i < atoms; i++)
            centre += x[3 * i + axis] / (double)atoms;
        for (size_t i = 0; i < atoms; i++) {
            const double offset = x[3 * i + axis] - centre;
            energy += k[axis] * offset * offset;
            g[3 * i + axis] += 2 * k[axis] * offset;
        }
    }
    return energy;
}

/* The mean numbers of neighbours in a close-packed cluster of some 50 atoms, at 1, sqrt(2) and
 * sqrt(3) bonds. */
static const double SHELLS[] = {8, 3, 9};

/* Of an atom among such shells of the other kind, as the mean over the two ways round. */
static double energy_in_shells(const potential *p, size_t a, size_t b, double bond)
{
    double energy = 0, at_a = 0, at_b = 0, unused;
    for (size_t shell = 0; shell < sizeof SHELLS / sizeof *SHELLS; shell++) {
        const double r = bond * sqrt((double)shell + 1);
        const pair_share s = potential_pair(p, a, b, r);
        energy += SHELLS[shell] * s.phi;
        at_a += SHELLS[shell] * s.density;
        at_b += SHELLS[shell] * potential_pair(p, b, a, r).density;
    }
    return (energy + potential_embed(p, a, at_a, &unused) + potential_embed(p, b, at_b, &unused)) /
           2;
}

/* The search goes inwards and ends at the wall, since a table may hold nonsense behind that. */
bond_scale potential_bond(const potential *p, size_t a, size_t b)
{
    const pair_parameters *c = &p->pairs[a][b];
    if (p->family == FAMILY_PAIRS)
        return (bond_scale){c->length * pair_spacing(&p->law), c->energy};
    const double shallowest_table_well = 0.05, shrink = 0.998;
    const bool table = p->family == FAMILY_TABLES;
    const double outer = table ? p->cutoff : 3 * c->length;
    const double apart = energy_in_shells(p, a, b, 100 * outer);
    bond_scale best = {0};
    for (int step = 0; step < 1200; step++) {
        const double r = outer * pow(shrink, step);
        const double gain = apart - energy_in_shells(p, a, b, r);
        if (gain > best.energy)
            best = (bond_scale){r, gain};
        if (gain < best.energy / 2 && best.energy > (table ? shallowest_table_well : 0))
            break;
    }
    /* With a square root for F, a lost bond costs half its share, at each of its two ends. */
    best.energy /= SHELLS[0];
    return best;
}
