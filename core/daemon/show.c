#include "daemon/show.h"

#include "base/install.h"
#include "daemon/listing.h"
#include "daemon/wire.h"
#include "run/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool show_daemon(request *q)
{
    const service *s = q->scheduler->service;
    exchange_answer_json(q->exchange, MHD_HTTP_OK,
                         json_pack("{ss sI sI sI so so sb}", "version", PROGRAM_VERSION, "cores",
                                   (json_int_t)s->cores, "busy_cores",
                                   (json_int_t)q->scheduler->busy_cores, "queue_limit",
                                   (json_int_t)s->queue_limit, "state", wire_exact(s->state),
                                   "plugin_folders", wire_exact_list(s->plugin_folders),
                                   "allow_commands", s->allow_commands));
    return true;
}

bool show_jobs(request *q)
{
    exchange_answer(q->exchange, MHD_HTTP_OK, "application/json",
                    listing_create(q->scheduler, &q->chosen));
    return true;
}

bool show_results(request *q)
{
    error err;
    if (q->scheduler->service->stopping) {
        fail(&err, "the daemon is stopping");
        return request_give_up(q, &err);
    }
    q->table.with_points = request_has_flag(q, "x");
    if (!tabulation_advance(&q->table, q->scheduler, &q->chosen, &err))
        return request_give_up(q, &err);
    if (!q->table.complete)
        return false;
    exchange_text text;
    if (exchange_text_begin(&text))
        tabulation_write(&q->table, text.out);
    exchange_text_send(&text, q->exchange, MHD_HTTP_OK, "text/csv; charset=utf-8");
    return true;
}

bool show_job(request *q)
{
    job j;
    if (request_find_job(q, &j))
        exchange_answer_job(q->exchange, MHD_HTTP_OK, &j, q->scheduler->service->state);
    return true;
}

/* Answers the exchange if the job has none. */
static bool has_result(exchange *e, const job *j)
{
    if (job_has_result(j))
        return true;
    exchange_refuse(e, MHD_HTTP_CONFLICT, "job %" PRId64 " has no result: it %s%s", j->id,
                    j->state == JOB_FAILED      ? "failed: "
                    : j->state == JOB_CANCELLED ? "was "
                                                : "is still ",
                    j->reason ? j->reason : job_state_name(j->state));
    return false;
}

static bool show_file(request *q, const char *name, const char *type)
{
    exchange *e = q->exchange;
    job j;
    if (!request_find_job(q, &j) || !has_result(e, &j))
        return true;
    const char *out = job_out(j.id, q->scheduler->service->state, &q->memory);
    const char *path = pool_print(&q->memory, "%s/%s", out, name);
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
    return true;
}

bool show_result(request *q) { return show_file(q, RESULT_FILE, "application/json"); }

bool show_summary(request *q) { return show_file(q, SUMMARY_FILE, "text/plain; charset=utf-8"); }
