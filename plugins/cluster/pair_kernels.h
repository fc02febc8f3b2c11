/* The energy of eight clusters of like atoms under a pair potential, one to each lane. Compiled for
 * each CPU level. */
#pragma once

#include "pair.h"

#include <clm/plugin.h>

/* Arrays are laid out as in clm_block. */
typedef struct pair_job {
    const pair_law *law;
    double sigma, epsilon;
    size_t atoms;
    uint32_t active; /* vectors that hold none of these lanes are skipped */
    const double *x;
    double *energy;
    double *gradient;
    void *scratch; /* for pairs_coarse: coarse_scratch_size bytes, aligned to 64 */
} pair_job;

static inline size_t coarse_scratch_size(size_t atoms) { return (atoms / 2 + 1) * 6 * 64; }

/* potential_total in each lane, in double or in single precision. */
typedef void pair_kernel(const pair_job *job);
pair_kernel pairs_exact_portable, pairs_exact_avx2, pairs_exact_avx512;
pair_kernel pairs_coarse_portable, pairs_coarse_avx2, pairs_coarse_avx512;

/* Adds plain_confinement in each lane; k holds three rows of lanes. */
typedef void confine_kernel(const pair_job *job, const double *k);
confine_kernel confine_portable, confine_avx2, confine_avx512;
