#include "daemon/edit.h"

#include "base/clock.h"
#include "base/text.h"
#include "daemon/change.h"
#include "daemon/wire.h"

#include <math.h>
#include <string.h>

bool edit_submit(request *q)
{
    admission_begin(q->admission, q->exchange);
    return true;
}

static bool read_limit(exchange *e, const char *name, double *limit)
{
    const char *text = exchange_parameter(e, name);
    *limit = NAN;
    if (!text || (text_to_real(text, strlen(text), limit) && *limit > 0))
        return true;
    exchange_refuse(e, MHD_HTTP_BAD_REQUEST, "\"%s\" must be a number above 0", name);
    return false;
}

/* Answers the exchange if they are bad. */
static bool read_terms(request *q, change_terms *terms)
{
    terms->fresh = request_has_flag(q, "fresh");
    return read_limit(q->exchange, "time_limit", &terms->allowed.seconds) &&
           read_limit(q->exchange, "memory_limit", &terms->allowed.mebibytes);
}

/* Answers the exchange if the change was not made. */
static bool change_one(request *q, change *make, job *j)
{
    change_terms terms;
    if (!read_terms(q, &terms) || !request_find_job(q, j))
        return false;
    error err;
    const change_outcome outcome = make(q->scheduler, j, &terms, &err);
    if (outcome == CHANGE_MADE && database_sync(q->scheduler->service->jobs, &err))
        return true;
    exchange_refuse(q->exchange,
                    outcome == CHANGE_REFUSED ? MHD_HTTP_CONFLICT : MHD_HTTP_SERVICE_UNAVAILABLE,
                    "%s", err.message);
    return false;
}

static bool change_and_show(request *q, change *make)
{
    job j;
    if (change_one(q, make, &j))
        exchange_answer_job(q->exchange, MHD_HTTP_OK, &j, q->scheduler->service->state);
    return true;
}

static bool go_on_later(request *q, bool (*holds_up)(const request *), action *act)
{
    q->holds_up = holds_up;
    q->until = clock_now() + MAX_WAIT_SECONDS;
    q->act = act;
    return false;
}

/* A job that ended by itself in the meantime keeps its result, and the cancel is refused. */
static bool confirm_cancel(request *q) { return change_and_show(q, change_cancel); }

bool edit_cancel_one(request *q)
{
    job j;
    return !change_one(q, change_cancel, &j) ||
           go_on_later(q, request_has_work_left, confirm_cancel);
}

bool edit_retry_one(request *q) { return change_and_show(q, change_retry); }
bool edit_remove_one(request *q) { return change_and_show(q, change_remove); }

/* Leaves the receipt in the request, or answers the exchange. No job starts meanwhile. */
static bool change_all(request *q, change *make)
{
    change_terms terms;
    if (!exchange_parameter(q->exchange, "ids") && !exchange_parameter(q->exchange, "state")) {
        exchange_refuse(q->exchange, MHD_HTTP_BAD_REQUEST, "choose jobs by \"ids\" or \"state\"");
        return false;
    }
    if (!read_terms(q, &terms))
        return false;
    database *db = q->scheduler->service->jobs;
    q->receipt = json_pack("{s[] s[]}", "changed", "refused");
    error err;
    bool read = true;
    for (job j = {.id = -1}; read && j.id;) {
        pool memory = {0};
        read = selection_next(&q->chosen, db, j.id, &j, &memory, &err);
        if (read && j.id && make(q->scheduler, &j, &terms, &err) == CHANGE_MADE)
            json_array_append_new(json_object_get(q->receipt, "changed"), json_integer(j.id));
        else if (read && j.id)
            json_array_append_new(
                json_object_get(q->receipt, "refused"),
                json_pack("{sI so}", "id", (json_int_t)j.id, "error", wire_string(err.message)));
        pool_free(&memory);
    }
    return (read && database_sync(db, &err)) || !request_give_up(q, &err);
}

static bool send_receipt(request *q)
{
    exchange_answer_json(q->exchange, MHD_HTTP_OK, json_incref(q->receipt));
    return true;
}

static bool is_cancelling(const request *q) { return scheduler_is_cancelling(q->scheduler); }

bool edit_cancel_all(request *q)
{
    return !change_all(q, change_cancel) || go_on_later(q, is_cancelling, send_receipt);
}

bool edit_retry_all(request *q) { return !change_all(q, change_retry) || send_receipt(q); }
bool edit_remove_all(request *q) { return !change_all(q, change_remove) || send_receipt(q); }
