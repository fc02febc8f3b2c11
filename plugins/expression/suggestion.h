/* "Did you mean", for the names in a formula. */
#pragma once

#include "lexer.h"

/* Starts with `typed` alone. */
typedef struct suggestion {
    const char *typed;
    size_t distance;
    char text[LONGEST_NAME + 32]; /* `; did you mean "tau"?`, or empty */
} suggestion;

void suggestion_offer(suggestion *s, const char *name);
