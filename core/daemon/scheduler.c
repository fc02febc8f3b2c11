#include "daemon/scheduler.h"

#include "base/clock.h"
#include "base/path.h"
#include "daemon/runner.h"
#include "run/folder.h"

#include <math.h>

/* Between two looks at a full disk or process table. */
static const double RETRY_SECONDS = 0.25;
/* A running job whose count of calls has stood still for this long says what it waits for. */
static const double STANDSTILL_SECONDS = 3;

static void note_trouble(scheduler *s, const error *err)
{
    if (!*s->trouble.message)
        fprintf(stderr, "clmhost: %s; jobs wait until that is mended\n", err->message);
    s->trouble = *err;
    s->retry_due = clock_now() + RETRY_SECONDS;
}

static void add_runner(scheduler *s, runner *r)
{
    r->next = s->running;
    s->running = r;
    s->busy_cores += r->cores;
    s->last_turn = r->job.id > s->last_turn ? r->job.id : s->last_turn;
    holds_note_start(&s->holds, r->job.id);
    if (*s->trouble.message)
        fputs("clmhost: the jobs go on\n", stderr);
    *s->trouble.message = '\0';
}

/* False if the queue is empty, or its first job must wait for cores. None overtakes it, or a job
 * with many threads might wait for ever. */
static bool start_next(scheduler *s)
{
    error err;
    const int64_t again = holds_next(&s->holds);
    runner *r = runner_create(s->service, again ? again - 1 : s->last_turn, &err);
    const bool fits = r && r->job.id && s->busy_cores + r->cores <= s->service->cores;
    if (fits && runner_launch(r, s->service, &err)) {
        add_runner(s, r);
        return true;
    }
    if (!r || fits)
        note_trouble(s, &err);
    if (r)
        runner_free(r);
    return false;
}

/* Only a failure waits for the disk. If a power cut loses that a job is done, it starts from its
 * last checkpoint, which is its end. */
static bool record(scheduler *s, runner *r)
{
    if (r->job.state == JOB_RUNNING)
        runner_settle(r, &s->holds);
    else if (clock_now() < s->retry_due && !s->service->stopping)
        return false;
    error err;
    if (database_update(s->service->jobs, &r->job, &err) &&
        (r->job.state != JOB_FAILED || database_sync(s->service->jobs, &err)))
        return true;
    note_trouble(s, &err);
    return s->service->stopping;
}

void scheduler_tend(scheduler *s)
{
    bool all_recorded = true;
    for (runner **link = &s->running, *r; (r = *link);) {
        if (s->service->stopping)
            child_stop(&r->child, s->service->grace);
        if (child_tend(&r->child) || !record(s, r)) {
            all_recorded = all_recorded && r->job.state == JOB_RUNNING;
            link = &r->next;
            continue;
        }
        *link = r->next;
        s->busy_cores -= r->cores;
        s->endings++;
        child_close(&r->child);
        runner_free(r);
    }
    if (!s->service->stopping && all_recorded && clock_now() >= s->retry_due)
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

static void add_progress(const scheduler *s, const child *c, job *j, pool *memory)
{
    const double standstill = clock_now() - c->advanced;
    j->progress = c->progress;
    if (!c->pid)
        j->waiting_for = s->trouble.message;
    else if (standstill >= STANDSTILL_SECONDS)
        j->waiting_for =
            pool_print(memory, "the plugin has %s for %.0f s",
                       c->glimpsed ? "not returned from a call" : "been setting up", standstill);
}

/* A job that was killed before it could save may have the result of its last checkpoint. */
static bool may_have_result(const job *j)
{
    return j->state == JOB_CANCELLED ? j->starts > 0
                                     : job_ran_out_of_time(j) && isfinite(j->progress.fun);
}

void scheduler_add_news(const scheduler *s, job *j, pool *memory)
{
    const runner *r = j->state == JOB_RUNNING ? find_runner(s, j->id) : NULL;
    if (r)
        add_progress(s, &r->child, j, memory);
    if (j->state == JOB_QUEUED)
        j->waiting_for = *s->trouble.message ? s->trouble.message : holds_cause(&s->holds, j->id);
    if (!j->progress.saved && may_have_result(j))
        j->progress.saved = path_exists(
            path_absolute(memory, job_out(j->id, s->service->state, memory), RESULT_FILE));
}

bool scheduler_update(scheduler *s, const job *j, error *err)
{
    if (!database_update(s->service->jobs, j, err))
        return false;
    holds_drop(&s->holds, j->id);
    if (j->state == JOB_QUEUED && j->id <= s->last_turn)
        holds_add(&s->holds, j->id);
    s->endings += job_has_ended(j);
    return true;
}

bool scheduler_remove(scheduler *s, int64_t id, error *err)
{
    if (!database_remove(s->service->jobs, id, err))
        return false;
    holds_drop(&s->holds, id);
    s->has_removed = true;
    s->endings++;
    return true;
}

bool scheduler_cancel(scheduler *s, job *j, error *err)
{
    runner *r = find_runner(s, j->id);
    j->cancel_wanted = true;
    if (!r) {
        j->state = JOB_CANCELLED;
        j->ended = job_clock();
        return scheduler_update(s, j, err);
    }
    if (!database_update(s->service->jobs, j, err))
        return false;
    r->job.cancel_wanted = true;
    child_stop(&r->child, s->service->grace);
    /* It had ended, and the disk had no room to say that it was to run again. */
    if (r->job.state == JOB_QUEUED) {
        r->job.state = JOB_RUNNING;
        holds_drop(&s->holds, j->id);
    }
    return true;
}

bool scheduler_is_cancelling(const scheduler *s)
{
    const runner *r = s->running;
    while (r && !r->job.cancel_wanted)
        r = r->next;
    return r != NULL;
}

void scheduler_close(scheduler *s) { holds_free(&s->holds); }
