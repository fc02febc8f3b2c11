/* Part of <clm/plugin.h>. SPDX-License-Identifier: MIT */
#ifndef CLM_EXT_LANES_H
#define CLM_EXT_LANES_H

#define CLM_EXT_LANES "clm.lanes/1"

/* Points in a block, on every CPU. */
#define CLM_LANES 8

/* Eight points side by side: variable j of lane l is x[j * CLM_LANES + l], and so for `gradient`
 * and `smoothing`. Every array is aligned to 64 bytes. */
typedef struct clm_block {
    const double *x;
    double *energy;
    double *gradient;
    /* NULL, or each lane's parameters of the smoothing extension. */
    const double *smoothing;
    /* Bit l is set if the host wants lane l. The others repeat earlier points, which are safe to
     * compute and are ignored. */
    uint32_t active;
    /* Nonzero if single precision will do. The host never reports such an energy. */
    uint32_t coarse;
} clm_block;

/* Evaluates many points at once, one to each SIMD lane. */
typedef struct clm_lanes {
    /* A lane's result must not depend on the other lanes, nor on which lane it is. */
    void (*evaluate)(void *self, const clm_block *block);
    /* Nonzero if `coarse` makes `evaluate` faster. */
    uint32_t has_coarse;
} clm_lanes;

#endif
