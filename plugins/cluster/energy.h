/* A cluster's energy, by the kernel that suits it. Like atoms under a pair potential go eight
 * clusters at a time, through pair_kernels.h; all others one at a time, through field.h. */
#pragma once

#include "field.h"
#include "material.h"
#include "pair_kernels.h"

typedef struct energy {
    const material *material;
    size_t atoms;
    double confine;

    pair_kernel *pairs_exact, *pairs_coarse;
    void *coarse_scratch;
    field_kernel *field_exact, *field_coarse;
    field field;
    confine_kernel *add_confinement;
    /* A block of our own, for single points and for lanes that overflow a float. */
    double *block_x, *block_gradient;
} energy;

/* `model` is that of the first instance, or NULL. */
void energy_init(energy *e, arena *memory, const material *m, double confine, const energy *model,
                 clm_cpu cpu);

void energy_of_block(energy *e, const clm_block *block);

/* It agrees with an exact block to the last bit. `g` may be NULL. */
double energy_of_point(energy *e, const double *x, double *g);
