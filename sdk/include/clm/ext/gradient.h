/* Part of <clm/plugin.h>. SPDX-License-Identifier: MIT */
#ifndef CLM_EXT_GRADIENT_H
#define CLM_EXT_GRADIENT_H

#define CLM_EXT_GRADIENT "clm.gradient/1"

/* For a plugin that learns only in `create` whether it has a gradient. */
typedef struct clm_gradient {
    /* Takes the place of the table's hook. May be NULL. */
    double (*gradient)(void *self, const double *x, double *g);
} clm_gradient;

#endif
