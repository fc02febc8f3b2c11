/* The energy of eight clusters of molecules at once, one to each lane. The result is
 * assembly_energy's. */
#pragma once

#include "assembly.h"

#include <clm/plugin.h>

/* The sites that take part in one kind of term, molecule by molecule. */
typedef struct site_list {
    size_t *first; /* of each molecule, and then the end */
    vector *places;
    /* The charge times the root of COULOMB; or the root of epsilon, and a size of which the sum or
     * product with another's is their sigma. */
    double *strength, *size;
} site_list;

typedef struct site_lists {
    const assembly *assembly;
    site_list charged, repelling;
    void *scratch;
} site_lists;

void site_lists_init(site_lists *l, arena *memory, const assembly *a);

/* Compiled for each CPU level. They leave the block's smoothing out. */
typedef void sites_kernel(const site_lists *l, const clm_block *block);
sites_kernel sites_exact_portable, sites_exact_avx2, sites_exact_avx512;
sites_kernel sites_coarse_portable, sites_coarse_avx2, sites_coarse_avx512;
