#include "daemon/schema.h"

#include <stdio.h>

enum { APPLICATION = 0x434c4d4a /* "CLMJ" */, BUSY_MILLISECONDS = 1000 };

/* Step i leads from version i to i + 1. A released step never changes: add one, and keep a database
 * of the new version in tests/cli/databases. */
static const char *const steps[] = {
    "CREATE TABLE jobs (\n"
    "  id INTEGER PRIMARY KEY AUTOINCREMENT,\n"
    "  state TEXT NOT NULL DEFAULT 'queued',\n"
    "  cancel_wanted INTEGER NOT NULL DEFAULT 0, reason TEXT,\n"
    "  plugin TEXT NOT NULL, seed TEXT NOT NULL, label TEXT NOT NULL, folder TEXT,\n"
    "  threads INTEGER NOT NULL, time_limit REAL, memory_limit REAL,\n"
    "  starts INTEGER NOT NULL DEFAULT 0, submitted REAL NOT NULL, started REAL, ended REAL,\n"
    "  fun REAL, seconds REAL NOT NULL DEFAULT 0, nfev INTEGER NOT NULL DEFAULT 0,\n"
    "  saved INTEGER NOT NULL DEFAULT 0,\n"
    "  settings TEXT NOT NULL);\n"
    "CREATE INDEX jobs_by_state ON jobs (state, id);"};
enum { VERSION = sizeof steps / sizeof *steps };

static bool execute(sqlite3 *handle, const char *sql, error *err)
{
    return sqlite3_exec(handle, sql, NULL, NULL, NULL) == SQLITE_OK ||
           fail(err, "%s", sqlite3_errmsg(handle));
}

static bool ask(sqlite3 *handle, const char *sql, int *answer, error *err)
{
    sqlite3_stmt *query = NULL;
    const bool answered = (sqlite3_prepare_v2(handle, sql, -1, &query, NULL) == SQLITE_OK &&
                           sqlite3_step(query) == SQLITE_ROW) ||
                          fail(err, "%s", sqlite3_errmsg(handle));
    *answer = answered ? sqlite3_column_int(query, 0) : 0;
    sqlite3_finalize(query);
    return answered;
}

/* Closing the database takes back a step that failed. */
static bool upgrade(sqlite3 *handle, int from, error *err)
{
    char seal[128];
    snprintf(seal, sizeof seal, "PRAGMA application_id = %d; PRAGMA user_version = %d; COMMIT",
             APPLICATION, from + 1);
    return execute(handle, "BEGIN IMMEDIATE", err) && execute(handle, steps[from], err) &&
           execute(handle, seal, err);
}

bool schema_settle(sqlite3 *handle, bool may_be_new, error *err)
{
    sqlite3_busy_timeout(handle, BUSY_MILLISECONDS);
    int application, version, tables;
    if (!ask(handle, "PRAGMA application_id", &application, err) ||
        !ask(handle, "PRAGMA user_version", &version, err) ||
        !ask(handle, "SELECT count(*) FROM sqlite_master", &tables, err))
        return false;
    const bool is_new = may_be_new && application == 0 && version == 0 && tables == 0;
    if (!is_new && (application != APPLICATION || version < 1))
        return fail(err, "not a database of clmhost's jobs");
    if (version > VERSION)
        return fail(err, "from a newer clmhost: it has version %d, and this one reads up to %d",
                    version, VERSION);
    bool settled = execute(handle, "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL", err);
    for (; settled && version < VERSION; version++)
        settled = upgrade(handle, version, err);
    return settled;
}
