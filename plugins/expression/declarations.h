/* The keys that hold lists: `define`, `variables` and `subject_to`. A text may be NULL. */
#pragma once

#include "scope.h"

#define MAX_CONSTRAINTS 10000

/* A definition is read where it is first used, so it may use, or serve, any other key. */
void declare_definitions(scope *s, source from);
void declare_variables(scope *s, source from);

/* lower <= value <= upper */
typedef struct relation {
    node value;
    double lower, upper;
    bool linear; /* known once it is compiled */
    token typed; /* all of its text */
} relation;

/* Returns how many there are. The caller frees `*found`. */
size_t declare_constraints(scope *s, source from, relation **found);

/* Refuses a variable that none of the roots depends on, since that is mostly a slip. */
void check_variables_are_used(scope *s, const node *roots, size_t count);
