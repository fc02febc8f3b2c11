/* Part of <clm/plugin.h>. SPDX-License-Identifier: MIT
 *
 * The host's reader of text files, for a plugin with a file format of its own. A text comes as
 * UTF-8 with \n line ends, however it was saved, and lasts until the last `destroy` has returned.
 * Call these functions from `create` only.
 */
#ifndef CLM_EXT_TEXTS_H
#define CLM_EXT_TEXTS_H

#define CLM_SERVICE_TEXTS "clm.texts/1"

typedef struct clm_texts {
    /* The file that an option of type CLM_FILE names. NULL if that fails; the user has been told.
     */
    const char *(*read)(const clm_setup *setup, const char *option);
    /* The file of points that the host will read next: prior.file, or that of `clmhost eval`. Sets
     * `path` to it, or to NULL. Returns NULL if there is none, or it is no ordinary text file. */
    const char *(*starts)(const clm_setup *setup, const char **path);
    /* Nonzero if the user set the option. */
    int (*given)(const clm_setup *setup, const char *option);
    /* Records the value that the plugin has worked out for an option, as it would be typed, so that
     * the run's saved settings have it. */
    void (*settle)(const clm_setup *setup, const char *option, const char *text);
} clm_texts;

#endif
