#include "arena.h"

#include <stdint.h>
#include <stdlib.h>

enum { ALIGNMENT = 64 };

/* By calloc, so that pages which are never used cost nothing. */
void *arena_take(arena *a, size_t count, size_t size)
{
    void **piece = calloc(1, count * size + sizeof *piece + ALIGNMENT);
    if (!piece) {
        a->failed = true;
        return NULL;
    }
    *piece = a->newest;
    a->newest = piece;
    char *after = (char *)(piece + 1);
    return after + -(uintptr_t)after % ALIGNMENT;
}

void arena_free(arena *a)
{
    while (a->newest) {
        void **piece = a->newest;
        a->newest = *piece;
        free(piece);
    }
}
