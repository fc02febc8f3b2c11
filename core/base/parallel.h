/* Loops over the threads of a crew. With a NULL crew or one item, each is a plain loop. */
#pragma once

#include "base/crew.h"

typedef void parallel_body(void *shared, size_t item, size_t worker);

/* Each thread takes one stretch of items, the same from loop to loop, so its cache stays warm. */
void parallel_even(crew *threads, size_t items, parallel_body *body, void *shared);

/* Each thread takes the next item when it is free. For items that are slow or uneven. */
void parallel_balanced(crew *threads, size_t items, parallel_body *body, void *shared);
