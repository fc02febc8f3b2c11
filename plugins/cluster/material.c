#include "material.h"

#include <math.h>

/* A metal's surface atom loses less by each missing neighbour than a pair potential's, but prefers
 * the same sites. So the site search gives it a pair potential that mostly counts bonds. */
static const double METAL_RHO = 6;

void material_use_law(material *m, pair_law law)
{
    m->potential = (potential){.family = FAMILY_PAIRS, .law = law};
    for (size_t a = 0; a < MAX_KINDS; a++)
        for (size_t b = 0; b < MAX_KINDS; b++)
            m->potential.pairs[a][b] = (pair_parameters){.length = 1, .energy = 1};
}

static void sample_bonds(material *m, arena *memory)
{
    const size_t kinds = m->roster.kinds;
    m->samples = arena_take(memory, kinds * kinds, sizeof *m->samples);
    for (size_t pair = 0; m->samples && pair < kinds * kinds; pair++)
        for (size_t k = 0; k < STRETCHES; k++) {
            const size_t a = pair / kinds, b = pair % kinds;
            const double share = ((double)k + 0.5) / STRETCHES;
            const double r =
                m->lengths[a][b] * (LEAST_STRETCH + share * (MOST_STRETCH - LEAST_STRETCH));
            const pair_share s = potential_pair(&m->potential, a, b, r);
            m->samples[pair][k] =
                (sampled_bond){(float)s.phi, (float)s.density, (float)(r * s.phi_slope),
                               (float)(r * s.density_slope)};
        }
}

bool material_measure(material *m, arena *memory)
{
    const roster *r = &m->roster;
    double moving[MAX_KINDS] = {0}, weight = 0;
    for (size_t i = r->fixed; i < roster_size(r); i++)
        moving[r->kind[i]]++;
    m->bond = (bond_scale){0};
    m->shortest = INFINITY;
    m->longest = 0;
    for (size_t a = 0; a < r->kinds; a++)
        for (size_t b = 0; b < r->kinds; b++) {
            const bond_scale bond = potential_bond(&m->potential, a, b);
            m->lengths[a][b] = bond.length;
            if (!(bond.energy > 0 && moving[a] > 0))
                continue;
            /* Fixed atoms count only if the moving ones do not bind each other. */
            const double share = moving[a] * fmax(moving[b], 1e-30);
            weight += share;
            m->bond.length += share / weight * (bond.length - m->bond.length);
            m->bond.energy += share / weight * (bond.energy - m->bond.energy);
            m->shortest = fmin(m->shortest, bond.length);
            m->longest = fmax(m->longest, bond.length);
        }
    if (!(isnormal(m->bond.length) && isnormal(m->bond.energy)))
        return false;
    for (size_t a = 0; a < r->kinds; a++)
        for (size_t b = 0; b < r->kinds; b++)
            m->lengths[a][b] = m->lengths[a][b] > 0 ? m->lengths[a][b] : m->bond.length;
    m->site_law = m->potential.family == FAMILY_PAIRS
                      ? m->potential.law
                      : (pair_law){.form = PAIR_MORSE, .rho = METAL_RHO};
    sample_bonds(m, memory);
    return true;
}
