/* The course of a run, in bounded memory: when the table is full, every other row is dropped. */
#pragma once

#include "base/store.h"
#include "search/result.h"

typedef struct trace {
    trace_row *rows;
    uint64_t count;
    double spacing; /* in calls; rows closer than this are not kept */
} trace;

void trace_init(trace *t, store *s);
void trace_add(trace *t, const trace_row *row);

/* Puts the present after the last row, without keeping it, and returns the rows to show. */
size_t trace_show(trace *t, const trace_row *now);
