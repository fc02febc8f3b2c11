#include "daemon/database.h"

#include "base/path.h"
#include "daemon/room.h"
#include "daemon/schema.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SELECT_JOB                                                                                 \
    "SELECT id, state, cancel_wanted, reason, plugin, seed, label, folder, threads, time_limit, "  \
    "memory_limit, starts, submitted, started, ended, fun, seconds, nfev, saved FROM jobs "

typedef enum query {
    ADD,
    UPDATE,
    REMOVE,
    NEXT,
    NEXT_IN_STATE,
    SETTINGS,
    ALL_SETTINGS,
    COUNT,
    QUERY_COUNT
} query;

static const char *const query_texts[QUERY_COUNT] = {
    [ADD] = "INSERT INTO jobs (plugin, seed, label, folder, threads, time_limit, memory_limit, "
            "submitted, settings) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
    [UPDATE] = "UPDATE jobs SET state = ?, cancel_wanted = ?, reason = ?, starts = ?, started = ?, "
               "ended = ?, fun = ?, seconds = ?, nfev = ?, saved = ?, time_limit = ?, "
               "memory_limit = ? WHERE id = ?",
    [REMOVE] = "DELETE FROM jobs WHERE id = ?",
    [NEXT] = SELECT_JOB "WHERE id > ? ORDER BY id LIMIT 1",
    [NEXT_IN_STATE] = SELECT_JOB "WHERE id > ? AND state = ? ORDER BY id LIMIT 1",
    [SETTINGS] = "SELECT settings FROM jobs WHERE id = ?",
    [ALL_SETTINGS] = "SELECT settings FROM jobs",
    [COUNT] = "SELECT count(*) FROM jobs WHERE state = ?"};

/* A cache that is full after a few hundred jobs keeps the daemon's memory level, and a short log
 * leaves a small disk to the jobs. */
static const char start_up[] = "PRAGMA cache_size = -256; PRAGMA wal_autocheckpoint = 128;"
                               "UPDATE jobs SET state = 'cancelled', ended = strftime('%s', 'now') "
                               "WHERE state = 'running' AND cancel_wanted;"
                               "UPDATE jobs SET state = 'queued' WHERE state = 'running';";

/* Enough for any one change but a new job. */
enum { LEAST_LOG_BYTES = 64 << 10 };

struct database {
    sqlite3 *handle;
    sqlite3_stmt *queries[QUERY_COUNT];
    const char *state, *path;
    pool memory;
};

/* A query whose parameters, and then whose columns, are taken from left to right. */
typedef struct cursor {
    sqlite3_stmt *query;
    int parameter, column;
} cursor;

static void put_text(cursor *c, const char *text)
{
    sqlite3_bind_text(c->query, ++c->parameter, text, -1, SQLITE_STATIC);
}

static void put_whole(cursor *c, int64_t n) { sqlite3_bind_int64(c->query, ++c->parameter, n); }

/* SQLite stores NaN as NULL. */
static void put_real(cursor *c, double x) { sqlite3_bind_double(c->query, ++c->parameter, x); }

static const char *take_text(cursor *c, pool *memory)
{
    const char *text = (const char *)sqlite3_column_text(c->query, c->column++);
    return text ? pool_print(memory, "%s", text) : NULL;
}

static int64_t take_whole(cursor *c) { return sqlite3_column_int64(c->query, c->column++); }

static double take_real(cursor *c)
{
    const int column = c->column++;
    const bool null = sqlite3_column_type(c->query, column) == SQLITE_NULL;
    return null ? NAN : sqlite3_column_double(c->query, column);
}

static bool blame(const database *db, error *err)
{
    return fail(err, "%s: %s", db->path, sqlite3_errmsg(db->handle));
}

/* Ends a query whose step gave `status`. */
static bool finish(const database *db, const cursor *c, int status, error *err)
{
    const bool done = status == SQLITE_ROW || status == SQLITE_DONE || blame(db, err);
    sqlite3_reset(c->query);
    sqlite3_clear_bindings(c->query);
    return done;
}

static bool change(const database *db, const cursor *c, bool durable, error *err)
{
    const char *care = durable ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL";
    int status = sqlite3_exec(db->handle, care, NULL, NULL, NULL);
    if (status == SQLITE_OK)
        status = sqlite3_step(c->query);
    /* After a checkpoint the log starts again from its top, in space that it has already.
     * The reserve is kept for when that is not enough, or the log would grow into it. */
    for (int tries = 0; tries < 3 && (status == SQLITE_FULL || status == SQLITE_IOERR); tries++) {
        sqlite3_reset(c->query);
        if (tries > 0)
            room_release_reserve(db->state);
        sqlite3_wal_checkpoint(db->handle, NULL);
        status = sqlite3_step(c->query);
    }
    return finish(db, c, status, err);
}

/* The write-ahead log, or NULL if it is not open. */
static sqlite3_file *log_of(const database *db)
{
    sqlite3_file *log = NULL;
    sqlite3_file_control(db->handle, NULL, SQLITE_FCNTL_JOURNAL_POINTER, (void *)&log);
    return log && log->pMethods ? log : NULL;
}

/* A log that starts empty would have no space to reuse once the disk is full. */
static void give_log_room(const database *db)
{
    sqlite3_file *log = log_of(db);
    if (!log)
        return;
    log->pMethods->xFileControl(log, SQLITE_FCNTL_CHUNK_SIZE, &(int){LEAST_LOG_BYTES});
    log->pMethods->xFileControl(log, SQLITE_FCNTL_SIZE_HINT, &(sqlite3_int64){LEAST_LOG_BYTES});
}

static bool prepare(database *db, const char *state, error *err)
{
    /* A new database would give the ids of these folders to new jobs. */
    const char *jobs = path_absolute(&db->memory, state, "jobs");
    const bool orphaned = path_exists(jobs);
    if (orphaned && !path_exists(db->path))
        return fail(err, "%s is missing; restore it, or move %s away", db->path, jobs);
    if (sqlite3_open(db->path, &db->handle) != SQLITE_OK)
        return blame(db, err);
    if (!schema_settle(db->handle, !orphaned, err))
        return fail(err, "%s: %s; it was left as it is", db->path, err->message);
    if (sqlite3_exec(db->handle, start_up, NULL, NULL, NULL) != SQLITE_OK)
        return blame(db, err);
    give_log_room(db);
    for (query q = 0; q < QUERY_COUNT; q++)
        if (sqlite3_prepare_v2(db->handle, query_texts[q], -1, &db->queries[q], NULL) != SQLITE_OK)
            return blame(db, err);
    return true;
}

database *database_open(const char *state, error *err)
{
    pool memory = {0};
    database *db = pool_take(&memory, 1, sizeof *db);
    db->memory = memory;
    db->state = state;
    db->path = path_absolute(&db->memory, state, "jobs.sqlite");
    if (prepare(db, state, err))
        return db;
    database_close(db);
    return NULL;
}

void database_close(database *db)
{
    if (!db)
        return;
    for (query q = 0; q < QUERY_COUNT; q++)
        sqlite3_finalize(db->queries[q]);
    sqlite3_close(db->handle);
    pool memory = db->memory;
    pool_free(&memory);
}

bool database_add(database *db, job *j, const char *settings, error *err)
{
    cursor c = {.query = db->queries[ADD]};
    put_text(&c, j->plugin);
    put_text(&c, j->seed);
    put_text(&c, j->label);
    put_text(&c, j->folder);
    put_whole(&c, j->threads);
    put_real(&c, j->allowed.seconds);
    put_real(&c, j->allowed.mebibytes);
    put_real(&c, j->submitted);
    put_text(&c, settings);
    if (!change(db, &c, true, err))
        return false;
    j->id = sqlite3_last_insert_rowid(db->handle);
    return true;
}

bool database_update(database *db, const job *j, error *err)
{
    cursor c = {.query = db->queries[UPDATE]};
    put_text(&c, job_state_name(j->state));
    put_whole(&c, j->cancel_wanted);
    put_text(&c, j->reason);
    put_whole(&c, j->starts);
    put_real(&c, j->started);
    put_real(&c, j->ended);
    put_real(&c, j->progress.fun);
    put_real(&c, j->progress.seconds);
    put_whole(&c, (int64_t)j->progress.nfev);
    put_whole(&c, (int64_t)j->progress.saved);
    put_real(&c, j->allowed.seconds);
    put_real(&c, j->allowed.mebibytes);
    put_whole(&c, j->id);
    return change(db, &c, false, err);
}

bool database_remove(database *db, int64_t id, error *err)
{
    cursor c = {.query = db->queries[REMOVE]};
    put_whole(&c, id);
    return change(db, &c, false, err);
}

/* All that PRAGMA synchronous = FULL adds to a change is this sync of the log. */
bool database_sync(database *db, error *err)
{
    sqlite3_file *log = log_of(db);
    const int status = log ? log->pMethods->xSync(log, SQLITE_SYNC_NORMAL) : SQLITE_OK;
    return status == SQLITE_OK || fail(err, "%s: %s", db->path, sqlite3_errstr(status));
}

static void take_job(cursor *c, job *j, pool *memory)
{
    j->id = take_whole(c);
    const char *state = take_text(c, memory);
    j->state = state ? job_state_named(state) : JOB_STATE_COUNT;
    j->cancel_wanted = take_whole(c);
    j->reason = take_text(c, memory);
    j->plugin = take_text(c, memory);
    j->seed = take_text(c, memory);
    j->label = take_text(c, memory);
    j->folder = take_text(c, memory);
    j->threads = take_whole(c);
    j->allowed.seconds = take_real(c);
    j->allowed.mebibytes = take_real(c);
    j->starts = take_whole(c);
    j->submitted = take_real(c);
    j->started = take_real(c);
    j->ended = take_real(c);
    j->progress.fun = take_real(c);
    j->progress.seconds = take_real(c);
    j->progress.nfev = (uint64_t)take_whole(c);
    j->progress.saved = (uint64_t)take_whole(c);
}

bool database_next(database *db, int64_t after, job_state state, job *j, pool *memory, error *err)
{
    cursor c = {.query = db->queries[state == JOB_STATE_COUNT ? NEXT : NEXT_IN_STATE]};
    put_whole(&c, after);
    if (state != JOB_STATE_COUNT)
        put_text(&c, job_state_name(state));
    const int status = sqlite3_step(c.query);
    *j = (job){0};
    if (status == SQLITE_ROW)
        take_job(&c, j, memory);
    return finish(db, &c, status, err) &&
           (j->state != JOB_STATE_COUNT ||
            fail(err, "%s: job %" PRId64 " is damaged", db->path, j->id));
}

const char *database_settings(database *db, int64_t id, pool *memory, error *err)
{
    cursor c = {.query = db->queries[SETTINGS]};
    put_whole(&c, id);
    const int status = sqlite3_step(c.query);
    const char *text = status == SQLITE_ROW ? take_text(&c, memory) : NULL;
    if (finish(db, &c, status, err) && !text)
        fail(err, "%s: job %" PRId64 " has no settings", db->path, id);
    return text;
}

bool database_visit_settings(database *db, void (*visit)(void *self, const char *settings),
                             void *self, error *err)
{
    const cursor c = {.query = db->queries[ALL_SETTINGS]};
    int status;
    const unsigned char *text;
    while ((status = sqlite3_step(c.query)) == SQLITE_ROW &&
           (text = sqlite3_column_text(c.query, 0)))
        visit(self, (const char *)text);
    return finish(db, &c, status == SQLITE_ROW ? SQLITE_NOMEM : status, err);
}

bool database_count(database *db, job_state state, int64_t *count, error *err)
{
    cursor c = {.query = db->queries[COUNT]};
    put_text(&c, job_state_name(state));
    const int status = sqlite3_step(c.query);
    *count = status == SQLITE_ROW ? take_whole(&c) : 0;
    return finish(db, &c, status, err);
}
