#include "daemon/request.h"

#include <inttypes.h>
#include <string.h>

request *request_create(exchange *e, scheduler *s, admission *a)
{
    pool memory = {0};
    request *q = pool_take(&memory, 1, sizeof *q);
    *q = (request){.exchange = e, .scheduler = s, .admission = a, .memory = memory};
    return q;
}

bool request_give_up(request *q, const error *err)
{
    exchange_refuse(q->exchange, MHD_HTTP_SERVICE_UNAVAILABLE, "%s", err->message);
    return true;
}

static bool refuse_unknown(request *q, int64_t id)
{
    exchange_refuse(q->exchange, MHD_HTTP_NOT_FOUND, "there is no job %" PRId64, id);
    return false;
}

bool request_names_known_jobs(request *q)
{
    error err;
    int64_t unknown;
    if (!selection_find_unknown(&q->chosen, q->scheduler->service->jobs, &unknown, &err))
        return !request_give_up(q, &err);
    return unknown < 0 || refuse_unknown(q, unknown);
}

bool request_find_job(request *q, job *j)
{
    error err;
    if (!selection_next(&q->chosen, q->scheduler->service->jobs, 0, j, &q->memory, &err))
        return !request_give_up(q, &err);
    if (!j->id)
        return refuse_unknown(q, q->chosen.ranges->first);
    scheduler_add_news(q->scheduler, j, &q->memory);
    return true;
}

bool request_has_flag(const request *q, const char *name)
{
    const char *text = exchange_parameter(q->exchange, name);
    return text && strcasecmp(text, "false") != 0 && strcmp(text, "0") != 0;
}

bool request_has_work_left(const request *q)
{
    return selection_has_work_left(&q->chosen, q->scheduler->service->jobs);
}

void request_free(request *q)
{
    json_decref(q->receipt);
    tabulation_free(&q->table);
    pool memory = q->memory;
    pool_free(&memory);
}
