/* Memory for names, messages and settings: many small pieces that are all freed at once.
 *
 * Every request is bounded by a stated limit and comes before the search, so none returns NULL: if
 * the memory is not there, the process says so and exits with status 1. */
#pragma once

#include <stddef.h>

/* Starts as {0}. */
typedef struct pool {
    struct pool_piece *last;
} pool;

/* Zeroed. */
void *pool_take(pool *p, size_t count, size_t size) __attribute__((returns_nonnull));

/* A string, as printf would write it. */
char *pool_print(pool *p, const char *format, ...)
    __attribute__((format(printf, 2, 3), returns_nonnull));

void pool_free(pool *p);
