/* Part of <clm/plugin.h>. SPDX-License-Identifier: MIT */
#ifndef CLM_EXT_BOUNDS_H
#define CLM_EXT_BOUNDS_H

#define CLM_EXT_BOUNDS "clm.bounds/1"

/* The box outside which no hook may be called. [bounds] in an INI file can only narrow it. */
typedef struct clm_bounds {
    /* Both arrays hold n infinities on entry. Equal bounds fix a variable. */
    void (*fill)(void *self, double *lower, double *upper);
} clm_bounds;

#endif
