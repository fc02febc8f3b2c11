/* The end of what a program writes to one descriptor, in bounded memory. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Starts as {.source = -1}. */
typedef struct tail {
    int source; /* never blocks; -1 once it is closed */
    bool shown; /* a copy goes to standard error */
    char *text; /* ends with a NUL, and holds no other */
    size_t length, room;
} tail;

/* From now on at least the last `bytes` are kept. False if out of memory. */
bool tail_reserve(tail *t, size_t bytes);

/* One read. False if nothing was there. */
bool tail_read(tail *t);

/* Reads what has been written so far. */
void tail_catch_up(tail *t);

/* Forgets the first `bytes`. */
void tail_drop(tail *t, size_t bytes);

void tail_close(tail *t);
