#include "daemon/admission.h"

#include "daemon/child.h"
#include "daemon/room.h"
#include "daemon/submission.h"
#include "daemon/wire.h"
#include "process/drive.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* Enough that a few slow plugins keep nobody waiting. */
enum { CHECKS_AT_ONCE = 16 };
/* For loading the plugin and copying the job's files. */
static const double CHECK_SECONDS = 30;
/* A search stops itself at max_seconds. One that is this far past it, hangs. */
static const double OVERRUN_FACTOR = 2, OVERRUN_SECONDS = 10;

typedef struct applicant {
    struct applicant *next;
    exchange *exchange;
    json_t *submission;
    bool started;
    child check;
} applicant;

/* Answers the exchange if there is none. */
static bool has_room(const service *s, exchange *e)
{
    error err;
    int64_t queued = 0;
    if (s->stopping)
        fail(&err, "the daemon is stopping");
    else if (!room_check(s->state, &err))
        fail(&err, "the job was not stored: %s", err.message);
    else if (database_count(s->jobs, JOB_QUEUED, &queued, &err) &&
             (queued < s->queue_limit ||
              fail(&err, "the queue is full: its limit is %" PRId64 " waiting jobs",
                   s->queue_limit)))
        return true;
    exchange_refuse(e, MHD_HTTP_SERVICE_UNAVAILABLE, "%s", err.message);
    return false;
}

void admission_begin(admission *a, exchange *e)
{
    error err;
    json_t *submission = submission_parse(e->body, e->body_size, &err);
    applicant *fresh = NULL;
    if (!submission)
        exchange_refuse(e, MHD_HTTP_BAD_REQUEST, "%s", err.message);
    else if (!(fresh = calloc(1, sizeof *fresh)))
        exchange_refuse(e, MHD_HTTP_SERVICE_UNAVAILABLE, "out of memory");
    if (!fresh) {
        json_decref(submission);
        return;
    }
    fresh->exchange = e;
    fresh->submission = submission;
    applicant **end = &a->applicants;
    while (*end)
        end = &(*end)->next;
    *end = fresh;
}

static allowance allow(const service *s, const json_t *submission, double max_seconds)
{
    const double seconds = wire_get_number(submission, "time_limit");
    const double mebibytes = wire_get_number(submission, "memory_limit");
    const double usual = fmin(s->allowed.seconds, OVERRUN_FACTOR * max_seconds + OVERRUN_SECONDS);
    return (allowance){isnan(seconds) ? usual : seconds,
                       isnan(mebibytes) ? s->allowed.mebibytes : mebibytes};
}

static void enrol(const service *s, const applicant *p, const json_t *checked, pool *memory)
{
    job j = {.plugin = wire_get_text(checked, "plugin"),
             .seed = wire_get_text(checked, "seed"),
             .label = submission_label(p->submission, memory),
             .folder = wire_get_text(p->submission, "folder"),
             .threads = json_integer_value(json_object_get(checked, "threads")),
             .allowed = allow(s, p->submission, wire_get_number(checked, "max_seconds")),
             .submitted = job_clock(),
             .started = NAN,
             .ended = NAN,
             .progress.fun = NAN};
    error err;
    j.plugin = wire_restored(j.plugin, memory);
    if (database_add(s->jobs, &j, wire_get_text(checked, "settings"), &err))
        exchange_answer_job(p->exchange, MHD_HTTP_CREATED, &j, s->state);
    else
        exchange_refuse(p->exchange, MHD_HTTP_SERVICE_UNAVAILABLE, "the job was not stored: %s",
                        err.message);
}

/* A plugin that crashes or hangs once its settings are known gets its job, which fails with the
 * reason. */
static void decide(const service *s, applicant *p)
{
    pool memory = {0};
    json_t *checked = child_answer(&p->check);
    const int status = child_exit_status(&p->check);
    if (status == EXIT_BAD_INPUT)
        exchange_refuse(p->exchange, MHD_HTTP_BAD_REQUEST, "%s", child_reason(&p->check, &memory));
    else if (!checked && child_was_hindered(&p->check))
        exchange_refuse(p->exchange, MHD_HTTP_SERVICE_UNAVAILABLE, "the job was not stored: %s",
                        child_reason(&p->check, &memory));
    else if (!checked)
        exchange_refuse(p->exchange,
                        child_was_killed(&p->check) && p->check.excess == WITHIN_LIMITS
                            ? MHD_HTTP_SERVICE_UNAVAILABLE
                            : MHD_HTTP_BAD_REQUEST,
                        "the process that loads the plugin %s", child_reason(&p->check, &memory));
    else if (has_room(s, p->exchange))
        enrol(s, p, checked, &memory);
    json_decref(checked);
    pool_free(&memory);
}

static bool start_check(const service *s, applicant *p)
{
    p->check.allowed = allow(s, p->submission, NAN);
    p->check.setup_seconds = CHECK_SECONDS;
    error err;
    p->started = child_start(&p->check, s, "submission", json_incref(p->submission), &err);
    if (!p->started)
        exchange_refuse(p->exchange, MHD_HTTP_SERVICE_UNAVAILABLE, "%s", err.message);
    return p->started;
}

/* False once the applicant has its answer. */
static bool advance(const service *s, applicant *p)
{
    if (s->stopping)
        return has_room(s, p->exchange);
    if (!p->started)
        return has_room(s, p->exchange) && start_check(s, p);
    if (child_tend(&p->check))
        return true;
    decide(s, p);
    return false;
}

void admission_tend(admission *a)
{
    size_t checking = 0;
    for (applicant **link = &a->applicants, *p; (p = *link) && checking < CHECKS_AT_ONCE;) {
        if (advance(a->service, p)) {
            link = &p->next;
            checking++;
            continue;
        }
        *link = p->next;
        if (p->started)
            child_close(&p->check);
        json_decref(p->submission);
        free(p);
    }
}
