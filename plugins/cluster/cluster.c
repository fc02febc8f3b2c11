#include "cluster.h"

#include "chance.h"
#include "frame.h"
#include "identity.h"
#include "moves.h"
#include "picture.h"
#include "support.h"
#include "xyz_write.h"

#include <clm/simd.h>
#include <math.h>
#include <stdlib.h>

/* The paper's prior: far denser than any minimum, so that a descent from it ends compact. */
static const double PRIOR_SIGMA = 0.1;
/* The range of a confinement's stiffness, the chance that it is a sphere, and otherwise the spread
 * of the logarithm of the stiffness between axes. */
static const double SOFTEST = 0.3, STIFFEST = 3, SPHERE_CHANCE = 0.3, ANISOTROPY = 0.4;

void cluster_destroy(void *self)
{
    cluster *c = self;
    arena_free(&c->memory);
    free(c);
}

static bool make_material(cluster *c, const clm_setup *setup, material_maker *define)
{
    material *m = arena_take(&c->memory, 1, sizeof *m);
    if (!m)
        return setup->fail(setup, NULL, "out of memory");
    c->material = m;
    return define(setup, &c->memory, m) &&
           (material_measure(m, &c->memory) ||
            setup->fail(setup, NULL, "under this potential no two of the atoms bind")) &&
           support_check(setup, m);
}

static void equip(cluster *c, const cluster *first, clm_cpu cpu)
{
    const material *m = c->material;
    const roster *r = &m->roster;
    c->atoms = r->moving;
    c->point = arena_take(&c->memory, 3 * c->atoms, sizeof(double));
    c->signatures = arena_take(&c->memory, 4 * roster_size(r), sizeof(double));
    c->frame = xyz_frame_make(&c->memory, roster_size(r));
    energy_init(&c->energy, &c->memory, m, c->confine, first ? &first->energy : NULL, cpu);
    const double mismatch =
        roster_is_mixed(r) ? (m->longest - m->shortest) / (2 * m->bond.length) : 0;
    const workshop_plan plan = {r->moving,           r->fixed,   r->places, m->bond.length,
                                fmin(mismatch, 0.3), m->site_law};
    workshop_init(&c->workshop, &c->memory, &plan, cpu);
    if (roster_is_mixed(r))
        c->ordering = ordering_create(&c->memory, m, &c->workshop);
    c->walk = cluster_walk(m);
}

void *cluster_create(const clm_setup *setup, material_maker *define)
{
    cluster *c = calloc(1, sizeof *c);
    if (!c)
        return setup->fail(setup, NULL, "out of memory");
    const cluster *first = setup->first;
    c->confine = clm_real(setup, "confine");
    c->material = first ? first->material : NULL;
    if (first || make_material(c, setup, define)) {
        equip(c, first, setup->cpu);
        if (!c->memory.failed)
            return c;
        setup->fail(setup, "atoms", "out of memory");
    }
    cluster_destroy(c);
    return NULL;
}

size_t cluster_dimension(void *self) { return 3 * ((const cluster *)self)->atoms; }

/* Sigma, where the potential has one. */
static double unit_length(const material *m)
{
    return m->bond.length / pair_spacing(m->potential.family == FAMILY_PAIRS
                                             ? &m->potential.law
                                             : &(pair_law){.form = PAIR_LENNARD_JONES});
}

void cluster_initial(void *self, clm_rng *rng, double *x)
{
    cluster *c = self;
    const roster *r = &c->material->roster;
    const double spread = PRIOR_SIGMA * unit_length(c->material);
    for (size_t j = 0; j < 3 * c->atoms; j++)
        x[j] = (r->fixed ? r->places[j % 3] : 0) + spread * clm_normal(rng);
}

static void evaluate(void *self, const clm_block *block)
{
    energy_of_block(&((cluster *)self)->energy, block);
}

double cluster_energy(void *self, const double *x) { return cluster_gradient(self, x, NULL); }

double cluster_gradient(void *self, const double *x, double *g)
{
    return energy_of_point(&((cluster *)self)->energy, x, g);
}

static void draw(void *self, const clm_outcome *outcome, clm_canvas *canvas)
{
    draw_atoms(((const cluster *)self)->material, outcome->x, canvas);
}

/* Says which kind has got which of the listed values. */
static void name_parameters(const material *m, clm_sink *sink)
{
    const roster *r = &m->roster;
    if (!material_has_sigma(m) || r->kinds == 1)
        return;
    for (size_t kind = 0; kind < r->kinds; kind++) {
        char name[sizeof "epsilon_" + NAME_SIZE];
        (void)snprintf(name, sizeof name, "sigma_%s", r->names[kind]);
        sink->figure(sink, name, m->potential.pairs[kind][kind].length);
        (void)snprintf(name, sizeof name, "epsilon_%s", r->names[kind]);
        sink->figure(sink, name, m->potential.pairs[kind][kind].energy);
    }
}

static void write_files(void *self, const clm_outcome *outcome, clm_sink *sink)
{
    const cluster *c = self;
    name_parameters(c->material, sink);
    xyz_write(&c->material->roster, NULL, NULL, 3 * c->atoms, outcome, sink);
}

/* The smoothing is a confinement, with one stiffness for each axis. A random start has no axes of
 * its own, so these cover every ellipsoid. */
static void draw_confinement(void *self, clm_rng *rng, double *k)
{
    const material *m = ((const cluster *)self)->material;
    const double stiffness =
        log_between(rng, SOFTEST, STIFFEST) * m->bond.energy / pow(unit_length(m), 2);
    const double oddness = happens(rng, SPHERE_CHANCE) ? 0 : ANISOTROPY;
    for (size_t axis = 0; axis < 3; axis++)
        k[axis] = stiffness * exp(oddness * clm_normal(rng));
}

static double confined_gradient(void *self, const double *k, const double *x, double *g)
{
    const double energy = cluster_gradient(self, x, g);
    return energy + plain_confinement(k, ((const cluster *)self)->atoms, x, g);
}

const void *cluster_extension(void *self, const char *name)
{
    static const clm_lanes lanes = {.evaluate = evaluate, .has_coarse = 1};
    static const clm_smoothing smoothing = {3, draw_confinement, confined_gradient};
    static const clm_moves moves = {cluster_improve, cluster_kick, cluster_begin};
    static const clm_identity identity = {cluster_same, cluster_valid};
    static const clm_output output = {write_files};
    static const clm_input input = {cluster_read};
    static const clm_picture picture = {draw};
    static const struct {
        const char *name;
        const void *table;
    } extensions[] = {{CLM_EXT_LANES, &lanes},      {CLM_EXT_SMOOTHING, &smoothing},
                      {CLM_EXT_MOVES, &moves},      {CLM_EXT_IDENTITY, &identity},
                      {CLM_EXT_OUTPUT, &output},    {CLM_EXT_INPUT, &input},
                      {CLM_EXT_PICTURE_2, &picture}};
    if (strcmp(name, CLM_EXT_WALK) == 0)
        return &((const cluster *)self)->walk;
    for (size_t k = 0; k < sizeof extensions / sizeof *extensions; k++)
        if (strcmp(name, extensions[k].name) == 0)
            return extensions[k].table;
    return NULL;
}
