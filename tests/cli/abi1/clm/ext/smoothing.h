/* Part of <clm/plugin.h>. SPDX-License-Identifier: MIT */
#ifndef CLM_EXT_SMOOTHING_H
#define CLM_EXT_SMOOTHING_H

#define CLM_EXT_SMOOTHING "clm.smoothing/1"

/* A family of easier energies. A fresh start descends one of them before the true energy.
 * Parameters that are all zero must give the true energy. */
typedef struct clm_smoothing {
    size_t parameters;
    /* Chooses the parameters for one start. */
    void (*draw)(void *self, clm_rng *rng, double *parameters);
    /* As the plugin's `gradient`, on the easier energy. */
    double (*gradient)(void *self, const double *parameters, const double *x, double *g);
} clm_smoothing;

#endif
