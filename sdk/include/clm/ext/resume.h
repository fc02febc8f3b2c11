/* Part of <clm/plugin.h>. SPDX-License-Identifier: MIT */
#ifndef CLM_EXT_RESUME_H
#define CLM_EXT_RESUME_H

#define CLM_EXT_RESUME "clm.resume/1"

/* For a plugin whose `create` makes a choice that another version of it may have made otherwise. */
typedef struct clm_resume {
    /* Told the saved best point and its energy before a run resumes, it may change the energy of
     * every instance to agree. Not called if there are MPI ranks or stages with other options. The
     * host then checks the energy, and refuses to resume if it differs. */
    void (*recall)(void *self, const double *x, double energy);
} clm_resume;

#endif
