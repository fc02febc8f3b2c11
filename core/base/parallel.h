/* A loop over OpenMP threads that costs nothing when there is one. */
#pragma once

#include <stddef.h>

typedef void parallel_body(void *shared, size_t item, size_t worker);

/* Each thread takes one stretch of items, the same from loop to loop, so its cache stays warm. */
void parallel_even(size_t threads, size_t items, parallel_body *body, void *shared);

/* Each thread takes the next item when it is free. For items that are slow or uneven. */
void parallel_balanced(size_t threads, size_t items, parallel_body *body, void *shared);
