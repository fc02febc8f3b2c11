/* What formula.so and fit.so share: a problem's variables and constraints, as the user has stated
 * them, and the hooks that tell the host of them. */
#pragma once

#include "demands.h"

#define STATEMENT_OPTIONS                                                                          \
    {"define", CLM_TEXT, .help = "Named constants, subexpressions and functions, as in n = 10"},   \
    {                                                                                              \
        "subject_to", CLM_TEXT, .help = "Constraints, as in x^2 + y^2 <= 2, x + y == 1"            \
    }

/* Read-only once made, and shared by all instances. Starts as {0}. */
typedef struct statement {
    scope scope;
    demands demands;
} statement;

/* An instance of either plugin begins with this. */
typedef struct stated {
    statement *statement;
    rows_kernel *run;
    double *frame, *slopes; /* for the constraints */
    char name[DEMAND_NAME_SIZE];
} stated;

static inline source source_of(const clm_setup *setup, const char *key)
{
    return (source){key, clm_text(setup, key)};
}

/* Reads `define` and `variables`. */
void statement_begin(statement *st, const clm_setup *setup);
/* Reads `subject_to`, once the objective has been read. */
void statement_end(statement *st, const clm_setup *setup, node objective);
/* Compiles `value` and its derivative by each variable. */
void statement_compile(statement *st, node value, program *p);
/* If not, it has told the host why. */
bool statement_is_sound(statement *st, const clm_setup *setup);
void statement_free(statement *st);

/* Whether the user has given any variable a start. */
bool statement_has_start(const statement *st);

/* False if out of memory. */
bool stated_init(stated *self, statement *st, clm_cpu cpu);
void stated_free(stated *self);

size_t stated_dimension(void *self);
/* The extensions that need only the statement. */
const void *stated_extension(void *self, const char *name);
