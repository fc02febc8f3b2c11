/* Sets of five numbers for elements and pairs: built in, or from the option `parameters`. */
#pragma once

#include "roster.h"

#include <clm/plugin.h>

enum { SET_SIZE = 5 };

typedef struct parameter_set {
    const char *name; /* "Cu" or "Cu-Au"; NULL ends a list */
    double numbers[SET_SIZE];
} parameter_set;

typedef struct parameter_table {
    bool known[MAX_KINDS][MAX_KINDS];
    double numbers[MAX_KINDS][MAX_KINDS][SET_SIZE];
} parameter_table;

/* Fills the table for the roster's kinds; the user's sets come before those built in. `legend`
 * names the five numbers. False if it has refused the option. */
bool parameters_gather(const clm_setup *setup, const roster *r, const parameter_set *built_in,
                       const char *legend, parameter_table *table);

/* Says that a pair, or an element if a is b, has no set. Returns false. */
bool parameters_missing(const clm_setup *setup, const roster *r, size_t a, size_t b,
                        const char *potential_name, const char *legend);
