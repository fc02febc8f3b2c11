/* A look at a run whose threads are held up in the plugin.
 *
 * Their calls may return at any moment, and their instances are in use, so the run itself must not
 * be touched. The look is taken in a copy of the process, which ends with it. */
#pragma once

#include "search/result.h"

typedef struct probe_report {
    result counts; /* see result_counts */
    bool saved;
} probe_report;

/* A result without its points, lists and sentences, which stays valid when the run goes on. */
result result_counts(const result *r);

/* Calls `look` in the copy, where the calling thread is the only one. False if it did not return in
 * good time, or if there could be no copy. */
bool probe(void (*look)(void *context, probe_report *report), void *context, probe_report *report);
