/* Memory for names, messages and settings: many small pieces that are all freed at once.
 *
 * A pool remembers that a request failed. So text can be put together without a check at each step,
 * as long as pool_sufficed is asked before anything comes of it. */
#pragma once

#include "base/error.h"

#include <stddef.h>

/* Starts as {0}. */
typedef struct pool {
    struct pool_piece *last;
    bool failed;
    char nothing[1];
} pool;

/* Zeroed. NULL if out of memory. */
void *pool_take(pool *p, size_t count, size_t size);

/* A string, as printf would write it in the "C" locale. Empty if out of memory. */
char *pool_print(pool *p, const char *format, ...)
    __attribute__((format(printf, 2, 3), returns_nonnull));

/* False if any request has failed. The message then replaces any other, which may stem from it. */
bool pool_sufficed(const pool *p, error *err);

void pool_free(pool *p);

/* For the owner of the process: a function to call when a request of any pool fails. */
void pool_on_failure(void (*handler)(void));
