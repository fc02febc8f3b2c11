/* A result in words: why the search ended, and what it cannot vouch for. */
#pragma once

#include "search/state.h"

typedef struct explanation {
    ground ground; /* for the caller to set: what keeps the best point from being a sure minimum */
    error message, warnings[MAX_WARNINGS];
} explanation;

/* Fills in the message and the warnings of a result that is otherwise whole. */
void explain(const search *r, explanation *words, result *out);
