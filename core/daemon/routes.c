#include "daemon/routes.h"

#include "base/clock.h"
#include "base/text.h"
#include "daemon/edit.h"
#include "daemon/http.h"
#include "daemon/show.h"
#include "daemon/wire.h"

#include <math.h>
#include <string.h>

/* Past this many, a request does not wait, so that there are always connections to spare. */
enum { MAX_WAITERS = MAX_CONNECTIONS / 4, MAX_PARAMETERS = 5 };

#define CHOICE "ids", "state"
#define TERMS "time_limit", "memory_limit", "fresh"

static const struct route {
    const char *method;
    const char *path; /* # stands for a job's id */
    action *act;
    const char *parameters[MAX_PARAMETERS + 1];
} table[] = {{"GET", API_ROOT, show_daemon, {NULL}},
             {"GET", API_ROOT "/jobs", show_jobs, {CHOICE, "wait"}},
             {"POST", API_ROOT "/jobs", edit_submit, {NULL}},
             {"GET", API_ROOT "/jobs/results", show_results, {CHOICE, "wait", "x"}},
             {"POST", API_ROOT "/jobs/cancel", edit_cancel_all, {CHOICE}},
             {"POST", API_ROOT "/jobs/retry", edit_retry_all, {CHOICE, TERMS}},
             {"POST", API_ROOT "/jobs/remove", edit_remove_all, {CHOICE}},
             {"GET", API_ROOT "/jobs/#", show_job, {"wait"}},
             {"GET", API_ROOT "/jobs/#/result", show_result, {"wait"}},
             {"GET", API_ROOT "/jobs/#/summary", show_summary, {"wait"}},
             {"POST", API_ROOT "/jobs/#/cancel", edit_cancel_one, {NULL}},
             {"POST", API_ROOT "/jobs/#/retry", edit_retry_one, {TERMS}},
             {"POST", API_ROOT "/jobs/#/remove", edit_remove_one, {NULL}},
             {0}};

/* Leaves `id` on the id's digits, or NULL if the pattern has none. */
static bool matches(const char *pattern, const char *path, const char **id)
{
    for (*id = NULL; *pattern; pattern++) {
        if (*pattern == '#' && *path >= '0' && *path <= '9') {
            *id = path;
            path += strspn(path, "0123456789");
        } else if (*pattern == '#' || *pattern != *path++) {
            return false;
        }
    }
    return !*path || strcmp(path, "/") == 0;
}

static bool read_query(request *q, const struct route *route, const char *id, error *err)
{
    const exchange *e = q->exchange;
    if (!exchange_check_parameters(e, route->parameters, err))
        return false;
    const char *wait = exchange_parameter(e, "wait");
    double seconds = 0;
    if (wait && (!text_to_real(wait, strlen(wait), &seconds) || seconds < 0))
        return fail(err, "\"wait\" must be a number of seconds");
    q->act = route->act;
    q->holds_up = seconds > 0 ? request_has_work_left : NULL;
    q->until = clock_now() + fmin(seconds, MAX_WAIT_SECONDS);
    const char *ids = id ? pool_print(&q->memory, "%.*s", (int)strcspn(id, "/"), id)
                         : exchange_parameter(e, "ids");
    return selection_parse(ids, exchange_parameter(e, "state"), &q->chosen, &q->memory, err);
}

/* True once the request is answered. Only `news` can end a wait before its time. */
static bool advance(request *q, bool news, bool hurry)
{
    do {
        if (q->holds_up && !hurry && clock_now() < q->until && (!news || q->holds_up(q)))
            return false;
        q->holds_up = NULL;
        if (q->act(q))
            return true;
        news = true;
    } while (q->holds_up);
    return false;
}

static void follow(routes *r, exchange *e, const struct route *route, const char *id)
{
    request *q = request_create(e, r->scheduler, r->admission);
    error err;
    if (!read_query(q, route, id, &err)) {
        exchange_refuse(e, MHD_HTTP_BAD_REQUEST, "%s", err.message);
    } else if (request_names_known_jobs(q) && !advance(q, true, r->open_count >= MAX_WAITERS)) {
        q->next = r->open;
        r->open = q;
        r->open_count++;
        return;
    }
    request_free(q);
}

void routes_handle(void *owner, exchange *e)
{
    char allowed[32] = "";
    for (const struct route *route = table; route->path; route++) {
        const char *id;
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

bool routes_tend(routes *r, bool hurry)
{
    const bool news = r->endings_seen != r->scheduler->endings;
    bool work_left = false;
    r->endings_seen = r->scheduler->endings;
    for (request **link = &r->open, *q; (q = *link);) {
        if (advance(q, news, hurry)) {
            *link = q->next;
            r->open_count--;
            request_free(q);
        } else {
            work_left = work_left || !q->holds_up;
            link = &q->next;
        }
    }
    return work_left;
}
