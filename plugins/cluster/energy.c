#include "energy.h"

#include <clm/simd.h>

/* In bond energies. Atoms that nearly coincide overflow a float, the gradient first: such points
 * are done in double. */
static const double HIGHEST_IN_FLOAT = 1e25;

void energy_init(energy *e, arena *memory, const material *m, double confine, const energy *model,
                 clm_cpu cpu)
{
    const roster *r = &m->roster;
    *e = (energy){.material = m, .atoms = r->moving, .confine = confine};
    e->block_x = arena_take(memory, 3 * e->atoms * CLM_LANES, sizeof(double));
    e->block_gradient = arena_take(memory, 3 * e->atoms * CLM_LANES, sizeof(double));
    e->add_confinement = CLM_FOR_CPU(confine, cpu);
    if (m->potential.family == FAMILY_PAIRS && r->kinds == 1 && r->fixed == 0) {
        e->pairs_exact = CLM_FOR_CPU(pairs_exact, cpu);
        e->pairs_coarse = CLM_FOR_CPU(pairs_coarse, cpu);
        e->coarse_scratch = arena_take(memory, coarse_scratch_size(e->atoms), 1);
    } else {
        e->field_exact = CLM_FOR_CPU(field_exact, cpu);
        e->field_coarse = CLM_FOR_CPU(field_coarse, cpu);
        field_init(&e->field, memory, &m->potential, r, model ? &model->field : NULL);
    }
}

static bool overflows(const energy *e, double value)
{
    return !(value < HIGHEST_IN_FLOAT * e->material->bond.energy);
}

static void redo_overflows(energy *e, const pair_job *job)
{
    double values[CLM_LANES];
    pair_job redo = *job;
    redo.active = 0;
    redo.energy = values;
    redo.gradient = e->block_gradient;
    for (size_t lane = 0; lane < CLM_LANES; lane++)
        if (job->active >> lane & 1 && overflows(e, job->energy[lane]))
            redo.active |= 1U << lane;
    if (!redo.active)
        return;
    e->pairs_exact(&redo);
    for (size_t lane = 0; lane < CLM_LANES; lane++) {
        if (!(redo.active >> lane & 1))
            continue;
        job->energy[lane] = values[lane];
        for (size_t at = lane; at < 3 * job->atoms * CLM_LANES; at += CLM_LANES)
            job->gradient[at] = redo.gradient[at];
    }
}

static void evaluate_each(energy *e, const clm_block *block)
{
    for (size_t lane = 0; lane < CLM_LANES; lane++) {
        if (!(block->active >> lane & 1))
            continue;
        const double *x = block->x + lane;
        double *g = block->gradient + lane, *value = block->energy + lane;
        if (!block->coarse || overflows(e, *value = e->field_coarse(&e->field, x, g, CLM_LANES)))
            *value = e->field_exact(&e->field, x, g, CLM_LANES);
    }
}

void energy_of_block(energy *e, const clm_block *block)
{
    const potential *p = &e->material->potential;
    const pair_job job = {&p->law,       p->pairs[0][0].length, p->pairs[0][0].energy,
                          e->atoms,      block->active,         block->x,
                          block->energy, block->gradient,       e->coarse_scratch};
    if (e->field_exact) {
        evaluate_each(e, block);
    } else if (block->coarse) {
        e->pairs_coarse(&job);
        redo_overflows(e, &job);
    } else {
        e->pairs_exact(&job);
    }

    double k[3 * CLM_LANES];
    bool confined = false;
    for (size_t at = 0; at < sizeof k / sizeof *k; at++) {
        k[at] = e->confine + (block->smoothing ? block->smoothing[at] : 0);
        confined |= k[at] != 0;
    }
    if (confined)
        e->add_confinement(&job, k);
}

double energy_of_point(energy *e, const double *x, double *g)
{
    for (size_t j = 0; j < 3 * e->atoms; j++)
        for (size_t lane = 0; lane < CLM_LANES; lane++)
            e->block_x[j * CLM_LANES + lane] = x[j];
    double values[CLM_LANES] = {0};
    energy_of_block(
        e, &(clm_block){
               .x = e->block_x, .energy = values, .gradient = e->block_gradient, .active = 1});
    for (size_t j = 0; g && j < 3 * e->atoms; j++)
        g[j] = e->block_gradient[j * CLM_LANES];
    return values[0];
}
