/* Makes the roster from the options `atoms`, `composition` and `fixed`, and from the file of starts
 * where those leave it open. */
#pragma once

#include "roster.h"

#include <clm/plugin.h>

/* Rows of a plugin's options table. */
#define ATOMS_OPTION(fallback)                                                                     \
    {                                                                                              \
        "atoms", CLM_INTEGER, fallback, 1, MAX_ATOMS, "The number of atoms, if all are alike",     \
            NULL                                                                                   \
    }
#define COMPOSITION_OPTION                                                                         \
    {                                                                                              \
        "composition", CLM_TEXT,                                                                   \
            .help = "The atoms that move, such as Cu19Au19; by default those of prior.file"        \
    }
#define FIXED_OPTION                                                                               \
    {                                                                                              \
        "fixed", CLM_FILE, .help = "An XYZ file of further atoms, which stay where they are"       \
    }

typedef struct lineup_rule {
    bool has_composition; /* the plugin declares that option */
    bool needs_names;     /* the potential depends on the elements */
    bool mixes;           /* a file of starts may bring several kinds */
    bool heeds_mask;      /* atoms that the file of starts marks as fixed are so */
} lineup_rule;

/* False if it has refused the options. */
bool lineup_read(const clm_setup *setup, lineup_rule rule, arena *memory, roster *r);

/* Whether the user set that option. */
bool option_given(const clm_setup *setup, const char *option);

/* Adds a warning to the result, as printf would. */
void option_warning(const clm_setup *setup, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The text of the file that it names, or NULL after a refusal. */
const char *option_file(const clm_setup *setup, const char *option);
