/* "Did you mean": the known name that is closest to a mistyped one. */
#pragma once

#include "base/pool.h"

typedef struct nearest {
    const char *typed;
    const char *best; /* NULL until a name is close enough to suggest */
    size_t length, distance;
} nearest;

nearest nearest_to(const char *typed);

/* Names must outlive the search. */
void nearest_offer(nearest *search, const char *name);
/* Each of "a|b|c". */
void nearest_offer_choices(nearest *search, const char *choices);

/* `; did you mean "sigma"?`, or "". */
const char *nearest_hint(const nearest *search, pool *memory);
