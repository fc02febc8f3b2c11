/* Part of <clm/plugin.h>. SPDX-License-Identifier: MIT */
#ifndef CLM_EXT_SENSE_H
#define CLM_EXT_SENSE_H

#define CLM_EXT_SENSE "clm.sense/1"

/* Whether the user wants a minimum or a maximum. */
typedef struct clm_sense {
    /* Nonzero if the energy is the negative of what the user maximizes. Hooks give and get energies
     * all the same; the host turns the sign of `fun`, and of the user's `target`. */
    uint32_t maximize;
} clm_sense;

#endif
