/* Part of <clm/plugin.h>. SPDX-License-Identifier: MIT */
#ifndef CLM_EXT_VARIABLES_H
#define CLM_EXT_VARIABLES_H

#define CLM_EXT_NAMES "clm.names/1"

/* What the user calls the variables, for the summary, the result and the report. */
typedef struct clm_names {
    /* Of variable j, counted from 0. UTF-8 that lasts as long as the instance. */
    const char *(*name)(void *self, size_t j);
} clm_names;

#define CLM_EXT_START "clm.start/1"

/* A first guess, which is evaluated first and from which one descent begins. `start` in [search]
 * replaces it. */
typedef struct clm_start_point {
    /* Fills all n entries with finite numbers. */
    void (*fill)(void *self, double *x);
} clm_start_point;

#endif
