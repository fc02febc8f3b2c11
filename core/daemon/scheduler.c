#include "daemon/scheduler.h"

#include "base/clock.h"
#include "daemon/child.h"
#include "daemon/wire.h"

#include <inttypes.h>
#include <math.h>

/* A full disk or process table is not mended in less. */
static const double RETRY_SECONDS = 1;

typedef struct runner {
    struct runner *next;
    job job;
    child child;
    int64_t cores;
    pool memory; /* holds the runner too */
} runner;

static void runner_free(runner *r)
{
    pool memory = r->memory;
    pool_free(&memory);
}

static void note_trouble(scheduler *s, const error *err)
{
    if (!s->troubled)
        fprintf(stderr, "clmhost: %s; jobs wait until that is mended\n", err->message);
    s->troubled = true;
    s->retry_due = clock_now() + RETRY_SECONDS;
}

/* The row changes first, so that no process works on a job that the database calls queued. */
static bool launch(const service *s, runner *r, error *err)
{
    const job queued = r->job;
    job *j = &r->job;
    const char *settings = database_settings(s->jobs, j->id, &r->memory, err);
    j->state = JOB_RUNNING;
    j->starts++;
    j->started = isnan(j->started) ? job_clock() : j->started;
    j->progress.saved = false;
    if (!settings || !database_update(s->jobs, j, false, err))
        return false;
    const char *out = job_out(j->id, s->state, &r->memory);
    r->child.allowed = j->allowed;
    r->child.progress = j->progress;
    r->child.said.path = pool_print(&r->memory, "%s/%s", out, LOG_FILE);
    json_t *order =
        json_pack("{so ss ss so}", "settings", wire_string(settings), "out", out, "threads",
                  pool_print(&r->memory, "%" PRId64, r->cores), "folder", wire_string(j->folder));
    if (child_start(&r->child, s, "job", order, err))
        return true;
    error ignored;
    database_update(s->jobs, &queued, false, &ignored);
    return false;
}

/* False if the queue is empty, or its first job must wait. None overtakes it, or a job with many
 * threads might wait for ever. */
static bool start_next(scheduler *s)
{
    pool memory = {0};
    runner *r = pool_take(&memory, 1, sizeof *r);
    r->memory = memory;
    error err;
    const int64_t cores = s->service->cores;
    const bool read = database_next(s->service->jobs, 0, JOB_QUEUED, &r->job, &r->memory, &err);
    r->cores = r->job.threads < cores ? r->job.threads : cores;
    const bool fits = read && r->job.id && s->busy_cores + r->cores <= cores;
    if (fits && launch(s->service, r, &err)) {
        r->next = s->running;
        s->running = r;
        s->busy_cores += r->cores;
        s->troubled = false;
        return true;
    }
    if (!read || fits)
        note_trouble(s, &err);
    runner_free(r);
    return false;
}

static void judge(runner *r)
{
    job *j = &r->job;
    child *c = &r->child;
    j->progress = c->progress;
    if (child_exit_status(c) == 0 && c->progress.saved && c->excess != OVER_MEMORY)
        j->state = JOB_DONE;
    else if (j->cancel_wanted)
        j->state = JOB_CANCELLED;
    else if (c->asked_to_stop && c->excess == WITHIN_LIMITS)
        j->state = JOB_QUEUED;
    else
        j->state = JOB_FAILED;
    j->reason = j->state == JOB_FAILED ? child_reason(c, &r->memory) : NULL;
    j->ended = job_has_ended(j) ? job_clock() : NAN;
    if (j->state == JOB_FAILED)
        fprintf(stderr, "clmhost: job %" PRId64 " failed: %s\n", j->id, j->reason);
}

/* Only a failure waits for the disk. If a power cut loses that a job is done, it starts from its
 * last checkpoint, which is its end. */
static bool record(scheduler *s, runner *r)
{
    if (r->job.state == JOB_RUNNING)
        judge(r);
    else if (clock_now() < s->retry_due && !s->service->stopping)
        return false;
    error err;
    if (database_update(s->service->jobs, &r->job, r->job.state == JOB_FAILED, &err))
        return true;
    note_trouble(s, &err);
    return s->service->stopping;
}

void scheduler_tend(scheduler *s)
{
    for (runner **link = &s->running, *r; (r = *link);) {
        if (s->service->stopping)
            child_stop(&r->child, s->service->grace);
        if (child_tend(&r->child) || !record(s, r)) {
            link = &r->next;
            continue;
        }
        *link = r->next;
        s->busy_cores -= r->cores;
        s->endings++;
        child_close(&r->child);
        runner_free(r);
    }
    if (!s->service->stopping && clock_now() >= s->retry_due)
        while (s->busy_cores < s->service->cores && start_next(s))
            continue;
}

static runner *find_runner(const scheduler *s, int64_t id)
{
    runner *r = s->running;
    while (r && r->job.id != id)
        r = r->next;
    return r;
}

void scheduler_add_progress(const scheduler *s, job *j)
{
    const runner *r = j->state == JOB_RUNNING ? find_runner(s, j->id) : NULL;
    if (r)
        j->progress = r->child.progress;
}

bool scheduler_find(const scheduler *s, int64_t id, job *j, pool *memory, error *err)
{
    if (!database_next(s->service->jobs, id - 1, JOB_STATE_COUNT, j, memory, err))
        return false;
    j->id = j->id == id ? id : 0;
    scheduler_add_progress(s, j);
    return true;
}

bool scheduler_cancel(scheduler *s, job *j, error *err)
{
    runner *r = find_runner(s, j->id);
    j->cancel_wanted = true;
    if (!r) {
        j->state = JOB_CANCELLED;
        j->ended = job_clock();
    }
    if (!database_update(s->service->jobs, j, true, err))
        return false;
    if (r) {
        r->job.cancel_wanted = true;
        child_stop(&r->child, s->service->grace);
    } else {
        s->endings++;
    }
    return true;
}
