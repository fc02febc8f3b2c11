/* A cluster instance without a host, for tests and benchmarks. */
#pragma once

#include "cluster.h"

#include <string.h>

typedef struct fixture {
    potential potential;
    size_t atoms;
    size_t kinds; /* which take turns; 0 counts as 1 */
    size_t fixed; /* further atoms, at `places` */
    double *places;
    double confine;
} fixture;

typedef struct fixture_setup {
    clm_setup face;
    const fixture *wanted;
    clm_value confine;
} fixture_setup;

static inline const clm_value *fixture_option(const clm_setup *setup, const char *name)
{
    (void)name;
    return &((const fixture_setup *)setup)->confine;
}

static inline bool fixture_define(const clm_setup *setup, arena *memory, material *m)
{
    const fixture *f = ((const fixture_setup *)setup)->wanted;
    m->potential = f->potential;
    m->roster = (roster){.kinds = f->kinds ? f->kinds : 1,
                         .fixed = f->fixed,
                         .moving = f->atoms,
                         .kind = arena_take(memory, f->fixed + f->atoms, 1),
                         .places = f->places};
    for (size_t i = 0; i < f->fixed + f->atoms; i++)
        m->roster.kind[i] = (uint8_t)(i % m->roster.kinds);
    return true;
}

static inline cluster *make_fixture(const fixture *f, clm_cpu cpu)
{
    const fixture_setup setup = {{.cpu = cpu, .option = fixture_option}, f, {.number = f->confine}};
    return cluster_create(&setup.face, fixture_define);
}

/* Like atoms in reduced units. */
static inline cluster *make_cluster(pair_law law, size_t atoms, double confine, clm_cpu cpu)
{
    material m;
    material_use_law(&m, law);
    return make_fixture(&(fixture){.potential = m.potential, .atoms = atoms, .confine = confine},
                        cpu);
}

/* A potential of that family with bonds near 1.1, whose kinds differ a little. Tables are those of
 * the Gupta form, brought down to nothing at the cut-off, and live in `memory`. */
static inline potential sample_potential(family family, size_t kinds, arena *memory)
{
    enum { KNOTS = 1500 };
    const bool powers = family == FAMILY_SUTTON_CHEN;
    potential p = {.family = family == FAMILY_TABLES ? FAMILY_GUPTA : family, .cutoff = 2.2};
    for (size_t pair = 0; pair < kinds * kinds; pair++) {
        const size_t a = pair / kinds, b = pair % kinds;
        const double more = (double)(a + b);
        p.pairs[a][b] = (pair_parameters){(family == FAMILY_PAIRS ? 0.95 : 1.1) + 0.03 * more,
                                          0.2 + 0.05 * more, 10 + more / 2, 1.5 + more / 4,
                                          powers ? 6 + more / 2 : 5};
        p.embedding[a] = 1 + (double)a / 8;
    }
    const double step = p.cutoff / (KNOTS - 1);
    for (size_t pair = 0; family == FAMILY_TABLES && pair < kinds * kinds; pair++) {
        const size_t a = pair / kinds, b = pair % kinds;
        double r_phi[KNOTS], density[KNOTS], embed[KNOTS];
        for (size_t k = 0; k < KNOTS; k++) {
            const double r = (double)k * step, taper = pow(1 - pow(r / p.cutoff, 8), 3);
            const pair_share s = potential_pair(&p, a, b, r);
            r_phi[k] = r * s.phi * taper;
            density[k] = s.density * taper * (1 + (double)b / 10);
            embed[k] = -p.embedding[a] * sqrt(0.02 * (double)k + 0.1);
        }
        p.r_phi[a][b] = spline_through(memory, r_phi, KNOTS, step);
        p.density[a][b] = spline_through(memory, density, KNOTS, step);
        p.embed[a] = spline_through(memory, embed, KNOTS, 0.02);
    }
    p.family = family;
    return p;
}

/* Those of a shaken cubic grid, of which entry j goes to x[j * stride]. */
static inline void fill_grid(size_t atoms, clm_rng *rng, double *x, size_t stride)
{
    const size_t side = (size_t)ceil(cbrt((double)atoms));
    for (size_t i = 0; i < atoms; i++) {
        const size_t at = i * 7919 % atoms,
                     cell[3] = {at % side, at / side % side, at / side / side};
        for (size_t axis = 0; axis < 3; axis++)
            x[(3 * i + axis) * stride] = (double)cell[axis] + 0.1 * clm_uniform(rng);
    }
}
