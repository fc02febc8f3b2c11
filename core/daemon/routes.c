#include "daemon/routes.h"

#include "base/clock.h"
#include "base/install.h"
#include "base/text.h"
#include "daemon/http.h"
#include "daemon/listing.h"
#include "daemon/wire.h"
#include "run/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Past this many, a request is answered at once, so that there are always connections to spare. */
enum { MAX_WAITERS = MAX_CONNECTIONS / 4 };

/* `j` is the job that the path names, if it names one. */
typedef void action(routes *r, exchange *e, job *j);

typedef struct waiter {
    struct waiter *next;
    exchange *exchange;
    action *answer;
    int64_t id;
    double until;
} waiter;

/* Answers once the job has ended, or after so many seconds. */
static void answer_at_end(routes *r, exchange *e, job *j, double seconds, action *answer)
{
    const bool waits = !job_has_ended(j) && seconds > 0 && r->waiter_count < MAX_WAITERS;
    waiter *w = waits ? malloc(sizeof *w) : NULL;
    if (!w) {
        answer(r, e, j);
        return;
    }
    *w = (waiter){r->waiters, e, answer, j->id, clock_now() + seconds};
    r->waiters = w;
    r->waiter_count++;
}

static void show_daemon(routes *r, exchange *e, job *j)
{
    (void)j;
    const service *s = r->service;
    exchange_answer_json(e, MHD_HTTP_OK,
                         json_pack("{ss sI sI sI ss sO}", "version", PROGRAM_VERSION, "cores",
                                   (json_int_t)s->cores, "busy_cores",
                                   (json_int_t)r->scheduler->busy_cores, "queue_limit",
                                   (json_int_t)s->queue_limit, "state", s->state, "plugin_folders",
                                   s->plugin_folders));
}

static void submit(routes *r, exchange *e, job *j)
{
    (void)j;
    admission_begin(r->admission, e);
}

static void list_jobs(routes *r, exchange *e, job *j)
{
    (void)j;
    const char *name = exchange_parameter(e, "state");
    const job_state state = name ? job_state_named(name) : JOB_STATE_COUNT;
    if (name && state == JOB_STATE_COUNT)
        exchange_refuse(e, MHD_HTTP_BAD_REQUEST,
                        "the state must be queued, running, done, failed or cancelled");
    else
        exchange_answer(e, MHD_HTTP_OK, "application/json", listing_create(r->scheduler, state));
}

static void show_job(routes *r, exchange *e, job *j)
{
    exchange_answer_job(e, MHD_HTTP_OK, j, r->service->state);
}

/* Answers the exchange if the job has none. */
static bool has_result(exchange *e, const job *j)
{
    if (job_has_ended(j) && j->progress.saved)
        return true;
    exchange_refuse(e, MHD_HTTP_CONFLICT, "job %" PRId64 " has no result: it %s%s", j->id,
                    j->state == JOB_FAILED      ? "failed: "
                    : j->state == JOB_CANCELLED ? "was "
                                                : "is still ",
                    j->reason ? j->reason : job_state_name(j->state));
    return false;
}

static void send_file(routes *r, exchange *e, const job *j, const char *name, const char *type)
{
    pool memory = {0};
    const char *path =
        pool_print(&memory, "%s/%s", job_out(j->id, r->service->state, &memory), name);
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    struct stat status = {0};
    struct MHD_Response *response = file >= 0 && fstat(file, &status) == 0
                                        ? MHD_create_response_from_fd((size_t)status.st_size, file)
                                        : NULL;
    if (response)
        exchange_answer(e, MHD_HTTP_OK, type, response);
    else
        exchange_refuse(e, errno == ENOENT ? MHD_HTTP_GONE : MHD_HTTP_SERVICE_UNAVAILABLE, "%s: %s",
                        path, strerror(errno));
    if (!response && file >= 0)
        close(file);
    pool_free(&memory);
}

static void show_result(routes *r, exchange *e, job *j)
{
    if (has_result(e, j))
        send_file(r, e, j, RESULT_FILE, "application/json");
}

static void show_summary(routes *r, exchange *e, job *j)
{
    if (has_result(e, j))
        send_file(r, e, j, SUMMARY_FILE, "text/plain; charset=utf-8");
}

/* A job that ended by itself in the meantime keeps its result. */
static void confirm_cancel(routes *r, exchange *e, job *j)
{
    if (j->state == JOB_DONE || j->state == JOB_FAILED)
        exchange_refuse(e, MHD_HTTP_CONFLICT, "job %" PRId64 " has ended already; its state is %s",
                        j->id, job_state_name(j->state));
    else
        show_job(r, e, j);
}

static void cancel(routes *r, exchange *e, job *j)
{
    error err;
    if (job_has_ended(j) || scheduler_cancel(r->scheduler, j, &err))
        answer_at_end(r, e, j, MAX_WAIT_SECONDS, confirm_cancel);
    else
        exchange_refuse(e, MHD_HTTP_SERVICE_UNAVAILABLE, "%s", err.message);
}

static const struct route {
    const char *method;
    const char *path; /* # stands for a job's id */
    const char *parameter;
    action *act;
} table[] = {{"GET", API_ROOT, NULL, show_daemon},
             {"GET", API_ROOT "/jobs", "state", list_jobs},
             {"POST", API_ROOT "/jobs", NULL, submit},
             {"GET", API_ROOT "/jobs/#", "wait", show_job},
             {"GET", API_ROOT "/jobs/#/result", "wait", show_result},
             {"GET", API_ROOT "/jobs/#/summary", "wait", show_summary},
             {"POST", API_ROOT "/jobs/#/cancel", NULL, cancel},
             {0}};

/* Leaves `id` negative if the pattern has none. */
static bool matches(const char *pattern, const char *path, int64_t *id)
{
    for (*id = -1; *pattern; pattern++) {
        if (*pattern == '#' && *path >= '0' && *path <= '9') {
            char *rest;
            *id = strtoll(path, &rest, 10);
            path = rest;
        } else if (*pattern == '#' || *pattern != *path++) {
            return false;
        }
    }
    return !*path || strcmp(path, "/") == 0;
}

/* Answers the exchange if there is no such job. */
static bool find_job(routes *r, exchange *e, int64_t id, job *j, pool *memory)
{
    error err;
    if (!scheduler_find(r->scheduler, id, j, memory, &err))
        exchange_refuse(e, MHD_HTTP_SERVICE_UNAVAILABLE, "%s", err.message);
    else if (!j->id)
        exchange_refuse(e, MHD_HTTP_NOT_FOUND, "there is no job %" PRId64, id);
    else
        return true;
    return false;
}

static void follow(routes *r, exchange *e, const struct route *route, int64_t id)
{
    const char *stray = exchange_stray_parameter(e, route->parameter);
    const char *wait = exchange_parameter(e, "wait");
    double seconds = 0;
    pool memory = {0};
    job j;
    if (stray)
        exchange_refuse(e, MHD_HTTP_BAD_REQUEST, "unknown parameter \"%.60s\"", stray);
    else if (wait && (!text_to_real(wait, strlen(wait), &seconds) || seconds < 0))
        exchange_refuse(e, MHD_HTTP_BAD_REQUEST, "\"wait\" must be a number of seconds");
    else if (id < 0)
        route->act(r, e, NULL);
    else if (find_job(r, e, id, &j, &memory))
        answer_at_end(r, e, &j, fmin(seconds, MAX_WAIT_SECONDS), route->act);
    pool_free(&memory);
}

void routes_handle(void *owner, exchange *e)
{
    char allowed[32] = "";
    for (const struct route *route = table; route->path; route++) {
        int64_t id;
        if (!matches(route->path, e->path, &id))
            continue;
        if (strcmp(route->method, e->method) == 0) {
            follow(owner, e, route, id);
            return;
        }
        const size_t used = strlen(allowed);
        snprintf(allowed + used, sizeof allowed - used, "%s%s", used ? ", " : "", route->method);
    }
    if (*allowed)
        exchange_refuse(e, MHD_HTTP_METHOD_NOT_ALLOWED, "%.100s takes only %s", e->path, allowed);
    else
        exchange_refuse(e, MHD_HTTP_NOT_FOUND, "there is no route %.100s; jobs are at %s/jobs",
                        e->path, API_ROOT);
    if (*allowed && e->response)
        MHD_add_response_header(e->response, MHD_HTTP_HEADER_ALLOW, allowed);
}

/* False if the waiter has to wait on. */
static bool release(routes *r, const waiter *w, bool overdue)
{
    pool memory = {0};
    job j;
    const bool found = find_job(r, w->exchange, w->id, &j, &memory);
    const bool due = found && (overdue || job_has_ended(&j));
    if (due)
        w->answer(r, w->exchange, &j);
    pool_free(&memory);
    return due || !found;
}

void routes_tend(routes *r, bool release_all)
{
    const bool news = r->endings_seen != r->scheduler->endings;
    const double now = clock_now();
    r->endings_seen = r->scheduler->endings;
    for (waiter **link = &r->waiters, *w; (w = *link);) {
        const bool overdue = release_all || now >= w->until;
        if ((news || overdue) && release(r, w, overdue)) {
            *link = w->next;
            r->waiter_count--;
            free(w);
        } else {
            link = &w->next;
        }
    }
}
