/* Part of <clm/plugin.h>. SPDX-License-Identifier: MIT */
#ifndef CLM_EXT_IDENTITY_H
#define CLM_EXT_IDENTITY_H

#define CLM_EXT_IDENTITY "clm.identity/1"

/* Which minima count, and which count as one. Either hook may be NULL. */
typedef struct clm_identity {
    /* Nonzero if a and b, two minima whose energies agree to about one part in 10,000, differ
     * only by a symmetry. */
    int (*same)(void *self, const double *a, const double *b);
    /* Zero if x must never be reported, however low its energy. */
    int (*valid)(void *self, const double *x);
} clm_identity;

#endif
