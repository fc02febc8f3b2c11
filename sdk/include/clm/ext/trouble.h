/* Part of <clm/plugin.h>. SPDX-License-Identifier: MIT */
#ifndef CLM_EXT_TROUBLE_H
#define CLM_EXT_TROUBLE_H

#define CLM_EXT_TROUBLE "clm.trouble/1"

/* The host shows at most so many failures. */
#define CLM_MAX_FAILURES 4

/* Tells the user why calls give no energy. The first instance answers for all, perhaps while some
 * are in a call, so these hooks must not wait for a lock. Each is optional, and returns NULL or one
 * line that lasts as long as the instance. */
typedef struct clm_trouble {
    /* The run fails if its first so many calls give no energy. 0 leaves that to the host. */
    uint64_t patience;
    /* An example of the k-th way in which calls have failed, from 0. */
    const char *(*failure)(void *self, size_t k);
    /* Why no energy can be trusted. The run then fails. */
    const char *(*fatal)(void *self);
    /* Any other warning. */
    const char *(*warning)(void *self);
} clm_trouble;

#endif
