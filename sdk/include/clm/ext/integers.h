/* Part of <clm/plugin.h>. SPDX-License-Identifier: MIT */
#ifndef CLM_EXT_INTEGERS_H
#define CLM_EXT_INTEGERS_H

#define CLM_EXT_INTEGERS "clm.integers/1"

/* Variables that take whole numbers only. The energy and the constraints never see a fraction
 * there, and derivatives by them are ignored. `integer` in [bounds] may name further ones. */
typedef struct clm_integers {
    /* Nonzero if variable j, counted from 0, is one. */
    int (*is_integer)(void *self, size_t j);
} clm_integers;

#endif
