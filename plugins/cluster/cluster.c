#include "cluster.h"

#include "chance.h"
#include "identity.h"
#include "moves.h"
#include "picture.h"
#include "xyz.h"

#include <clm/simd.h>
#include <math.h>
#include <stdbool.h>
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

void *cluster_create(const clm_setup *setup, potential pair)
{
    cluster *c = calloc(1, sizeof *c);
    if (!c)
        return setup->fail(setup, NULL, "out of memory");
    c->potential = pair;
    c->atoms = (size_t)clm_integer(setup, "atoms");
    c->confine = clm_real(setup, "confine");
    c->exact = CLM_FOR_CPU(pairs_exact, setup->cpu);
    c->coarse = CLM_FOR_CPU(pairs_coarse, setup->cpu);
    c->add_confinement = CLM_FOR_CPU(confine, setup->cpu);

    c->block_x = arena_take(&c->memory, 3 * c->atoms * CLM_LANES, sizeof(double));
    c->block_gradient = arena_take(&c->memory, 3 * c->atoms * CLM_LANES, sizeof(double));
    c->point = arena_take(&c->memory, 3 * c->atoms, sizeof(double));
    c->coarse_scratch = arena_take(&c->memory, coarse_scratch_size(c->atoms), 1);
    workshop_init(&c->workshop, &c->memory, &pair, c->atoms, setup->cpu);
    if (c->memory.failed) {
        cluster_destroy(c);
        return setup->fail(setup, "atoms", "out of memory");
    }
    return c;
}

size_t cluster_dimension(void *self) { return 3 * ((const cluster *)self)->atoms; }

void cluster_initial(void *self, clm_rng *rng, double *x)
{
    for (size_t j = 0; j < cluster_dimension(self); j++)
        x[j] = PRIOR_SIGMA * clm_normal(rng);
}

/* Atoms that nearly coincide overflow a float, the gradient first: such lanes are done in double.
 */
static void redo_overflows(cluster *c, const pair_job *job)
{
    const double highest_safe_energy = 1e25;
    double energy[CLM_LANES];
    pair_job redo = {job->potential, job->atoms, 0, job->x, energy, c->block_gradient, NULL};
    for (size_t lane = 0; lane < CLM_LANES; lane++)
        if (job->active >> lane & 1 && !(job->energy[lane] < highest_safe_energy))
            redo.active |= 1U << lane;
    if (!redo.active)
        return;
    c->exact(&redo);
    for (size_t lane = 0; lane < CLM_LANES; lane++) {
        if (!(redo.active >> lane & 1))
            continue;
        job->energy[lane] = energy[lane];
        for (size_t at = lane; at < 3 * job->atoms * CLM_LANES; at += CLM_LANES)
            job->gradient[at] = redo.gradient[at];
    }
}

static void evaluate(void *self, const clm_block *block)
{
    cluster *c = self;
    const pair_job job = {&c->potential, c->atoms,        block->active,    block->x,
                          block->energy, block->gradient, c->coarse_scratch};
    if (block->coarse) {
        c->coarse(&job);
        redo_overflows(c, &job);
    } else {
        c->exact(&job);
    }

    double k[3 * CLM_LANES];
    bool confined = false;
    for (size_t at = 0; at < sizeof k / sizeof *k; at++) {
        k[at] = c->confine + (block->smoothing ? block->smoothing[at] : 0);
        confined |= k[at] != 0;
    }
    if (confined)
        c->add_confinement(&job, k);
}

double cluster_energy(void *self, const double *x)
{
    cluster *c = self;
    for (size_t j = 0; j < 3 * c->atoms; j++)
        for (size_t lane = 0; lane < CLM_LANES; lane++)
            c->block_x[j * CLM_LANES + lane] = x[j];
    double energy[CLM_LANES];
    evaluate(c, &(clm_block){
                    .x = c->block_x, .energy = energy, .gradient = c->block_gradient, .active = 1});
    return energy[0];
}

double cluster_gradient(void *self, const double *x, double *g)
{
    const cluster *c = self;
    const double energy = cluster_energy(self, x);
    for (size_t j = 0; j < 3 * c->atoms; j++)
        g[j] = c->block_gradient[j * CLM_LANES];
    return energy;
}

/* The smoothing is a confinement, with one stiffness for each axis. A random start has no axes of
 * its own, so these cover every ellipsoid. */
static void draw_confinement(void *self, clm_rng *rng, double *k)
{
    (void)self;
    const double stiffness = log_between(rng, SOFTEST, STIFFEST);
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
    static const clm_output output = {xyz_write};
    static const clm_input input = {xyz_read};
    static const clm_picture picture = {cluster_draw};
    static const struct {
        const char *name;
        const void *table;
    } extensions[] = {{CLM_EXT_LANES, &lanes},    {CLM_EXT_SMOOTHING, &smoothing},
                      {CLM_EXT_MOVES, &moves},    {CLM_EXT_IDENTITY, &identity},
                      {CLM_EXT_OUTPUT, &output},  {CLM_EXT_INPUT, &input},
                      {CLM_EXT_PICTURE, &picture}};
    (void)self;
    for (size_t k = 0; k < sizeof extensions / sizeof *extensions; k++)
        if (strcmp(name, extensions[k].name) == 0)
            return extensions[k].table;
    return NULL;
}
