#include "daemon/runner.h"

#include "daemon/room.h"
#include "daemon/verdict.h"
#include "daemon/wire.h"

#include <inttypes.h>
#include <math.h>

runner *runner_create(const service *s, int64_t after, error *err)
{
    pool memory = {0};
    runner *r = pool_take(&memory, 1, sizeof *r);
    r->memory = memory;
    if (!database_next(s->jobs, after, JOB_QUEUED, &r->job, &r->memory, err)) {
        runner_free(r);
        return NULL;
    }
    r->queued = r->job;
    r->cores = r->job.threads < s->cores ? r->job.threads : s->cores;
    return r;
}

void runner_free(runner *r)
{
    pool memory = r->memory;
    pool_free(&memory);
}

static json_t *make_order(runner *r, const char *settings, const char *out)
{
    return json_pack("{so so ss so}", "settings", wire_string(settings), "out", wire_exact(out),
                     "threads", pool_print(&r->memory, "%" PRId64, r->cores), "folder",
                     wire_string(r->job.folder));
}

/* The row changes first, so that no process works on a job that the database calls queued. */
bool runner_launch(runner *r, const service *s, error *err)
{
    job *j = &r->job;
    const char *settings = database_settings(s->jobs, j->id, &r->memory, err);
    j->state = JOB_RUNNING;
    j->starts++;
    j->started = isnan(j->started) ? job_clock() : j->started;
    j->progress.saved = false;
    if (!settings || !room_check(s->state, err) || !database_update(s->jobs, j, err))
        return false;
    const char *out = job_out(j->id, s->state, &r->memory);
    r->child.allowed = j->allowed;
    r->child.setup_seconds =
        isnan(j->allowed.seconds) ? INFINITY : fmax(j->allowed.seconds, s->setup_seconds);
    r->child.progress = j->progress;
    r->child.said.path = pool_print(&r->memory, "%s/%s", out, LOG_FILE);
    if (child_start(&r->child, s, "job", make_order(r, settings, out), err))
        return true;
    error ignored;
    database_update(s->jobs, &r->queued, &ignored);
    return false;
}

/* False if the job has had its last chance. */
static bool hold_back(runner *r, holds *h, verdict v, const char **cause)
{
    const int64_t id = r->job.id;
    if (v == VERDICT_STOPPED) {
        holds_add(h, id);
    } else if (v == VERDICT_TROUBLE) {
        if (!r->child.glimpsed)
            r->job = r->queued;
        if (holds_add_for_trouble(h, id, *cause))
            fprintf(stderr, "clmhost: job %" PRId64 " waits: %s\n", id, *cause);
    } else if (holds_add_for_setback(h, id, r->child.nfev_resumed)) {
        fprintf(stderr, "clmhost: job %" PRId64 " resumes: %s\n", id, *cause);
    } else {
        *cause =
            pool_print(&r->memory, "%s; that happened %d times in a row", *cause, MOST_SETBACKS);
        return false;
    }
    return true;
}

void runner_settle(runner *r, holds *h)
{
    job *j = &r->job;
    const char *cause = NULL;
    const verdict v = verdict_on(&r->child, j, &cause, &r->memory);
    j->progress = r->child.progress;
    if (v == VERDICT_DONE)
        j->state = JOB_DONE;
    else if (j->cancel_wanted)
        j->state = JOB_CANCELLED;
    else if (v != VERDICT_OWN_FAULT && hold_back(r, h, v, &cause))
        j->state = JOB_QUEUED;
    else
        j->state = JOB_FAILED;
    if (!job_has_ended(j))
        return;
    holds_drop(h, j->id);
    j->ended = job_clock();
    if (j->state == JOB_FAILED) {
        j->reason = wire_advise_retry(cause, j->id, &r->memory);
        fprintf(stderr, "clmhost: job %" PRId64 " failed: %s\n", j->id, j->reason);
    }
}
