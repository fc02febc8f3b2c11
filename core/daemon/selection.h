/* The jobs that a request means: those with certain ids, in a certain state, or both. */
#pragma once

#include "daemon/database.h"

typedef struct id_range {
    int64_t first, last;
    bool single; /* written as one id, whose job must then exist */
} id_range;

typedef struct selection {
    const id_range *ranges; /* by their first ids */
    size_t range_count;
    job_state state; /* JOB_STATE_COUNT for any */
} selection;

/* `ids` is a list such as "3,7-9". Either text may be NULL, which leaves no job out. */
bool selection_parse(const char *ids, const char *state, selection *chosen, pool *memory,
                     error *err);

/* As database_next, among the chosen. */
bool selection_next(const selection *chosen, database *db, int64_t after, job *j, pool *memory,
                    error *err);

/* Finds a single id that no job has, or else -1. */
bool selection_find_unknown(const selection *chosen, database *db, int64_t *id, error *err);

/* Whether a job with one of the ids is queued or running. False if the database cannot say. */
bool selection_has_work_left(const selection *chosen, database *db);
