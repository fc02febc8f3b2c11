/* Part of <clm/plugin.h>. SPDX-License-Identifier: MIT */
#ifndef CLM_EXT_PROGRAMS_H
#define CLM_EXT_PROGRAMS_H

/* For `flags`: the plugin's options choose a program that it runs. A daemon takes such a plugin
 * only if it was started with --allow-commands. */
#define CLM_RUNS_PROGRAMS 2u

#define CLM_SERVICE_PROGRAMS "clm.programs/1"

/* The host's help for a plugin whose energy another program computes. */
typedef struct clm_programs {
    /* From `energy` or `gradient`, on the hook's thread: nonzero once the run is being stopped. The
     * call may then return NaN at once. The host drops it, and makes it again when the run is
     * resumed. */
    int (*stopping)(const clm_setup *setup);
    /* From `create`: this file is part of the energy. If it has changed when the run is resumed,
     * the host makes sure that the best point still has its energy. */
    void (*depends_on)(const clm_setup *setup, const char *path);
} clm_programs;

#endif
