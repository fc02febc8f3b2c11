/* One owner for all the memory of an instance. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Starts zeroed. */
typedef struct arena {
    void *newest; /* each piece begins with a pointer to the one before */
    bool failed;  /* some request returned NULL */
} arena;

/* Zeroed, and aligned to 64 bytes. */
void *arena_take(arena *a, size_t count, size_t size);
void arena_free(arena *a);
