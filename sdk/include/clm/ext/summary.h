/* Part of <clm/plugin.h>. SPDX-License-Identifier: MIT
 *
 * What a plugin tells the user in its own words.
 */
#ifndef CLM_EXT_SUMMARY_H
#define CLM_EXT_SUMMARY_H

#include "output.h"

#define CLM_EXT_SUMMARY "clm.summary/1"

/* Every field may be left 0. */
typedef struct clm_summary {
    /* Writes what the user came for, as one line in UTF-8 with no full stop. It leads the summary
     * and the report. Called right after the output extension's `write`. */
    void (*headline)(void *self, const clm_outcome *outcome, char *text, size_t size);
    /* A file that the user has asked for. The host warns at the start if the run has no folder. */
    const char *wanted_file;
    /* The output does not depend on the search, so its energy and point are not shown. */
    int ignores_search;
} clm_summary;

#define CLM_SERVICE_WARNINGS "clm.warnings/1"

typedef struct clm_warnings {
    /* For `create`: adds a warning to the result, as printf would. A repeated one counts once. */
    void (*warn)(const clm_setup *setup, const char *format, ...);
} clm_warnings;

#endif
