/* The jobs, in SQLite. Every change survives a kill of the daemon once its call returns, and a
 * durable one a power cut too. Texts that are read come from the given pool. */
#pragma once

#include "daemon/job.h"

typedef struct database database;

/* Opens or makes the database in the state folder. Jobs that were running are queued again. */
database *database_open(const char *state, error *err);
void database_close(database *db);

/* Durable. Sets the job's id, which no other job ever has. */
bool database_add(database *db, job *j, const char *settings, error *err);

/* Saves what can change in a job: its state, reason, limits, starts, times and progress. */
bool database_update(database *db, const job *j, error *err);

bool database_remove(database *db, int64_t id, error *err);

/* Makes every change so far durable. */
bool database_sync(database *db, error *err);

/* The job with the lowest id above `after`, in that state or, for JOB_STATE_COUNT, in any. Its id
 * is 0 if there is none. */
bool database_next(database *db, int64_t after, job_state state, job *j, pool *memory, error *err);

/* The INI text that the job runs. */
const char *database_settings(database *db, int64_t id, pool *memory, error *err);

/* Shows the settings of each job to `visit`. */
bool database_visit_settings(database *db, void (*visit)(void *self, const char *settings),
                             void *self, error *err);

bool database_count(database *db, job_state state, int64_t *count, error *err);
