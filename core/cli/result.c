#include "cli/inquiry.h"

#include <string.h>
#include <unistd.h>

/* A wait outlasts half a minute without a daemon, which covers a restart. */
enum { PAUSE_MICROSECONDS = 100000, RESTART_PAUSES = 300 };

static bool is_in_state(const json_t *job, const char *name)
{
    const char *state = wire_get_text(job, "state");
    return state && strcmp(state, name) == 0;
}

/* Leaves the job in the reply. */
static bool wait_for_end(inquiry *q)
{
    char query[32];
    snprintf(query, sizeof query, "?wait=%d", MAX_WAIT_SECONDS);
    bool seen = false;
    for (int misses = 0;; usleep(PAUSE_MICROSECONDS)) {
        const bool answered = inquiry_ask(q, "GET", query, NULL);
        if (answered && !json_is_null(json_object_get(q->reply.json, "ended")))
            return true;
        seen = seen || q->reply.reached;
        misses = answered ? 0 : misses + 1;
        if (!answered && (q->reply.status || !seen || misses > RESTART_PAUSES))
            return false;
    }
}

/* The summary does not wait for the disk as the result does, so a power cut may have emptied it. */
static int print_result(inquiry *q)
{
    const bool summarized = !q->json && inquiry_ask(q, "GET", "/summary", NULL) && q->reply.size;
    return inquiry_finish(q, summarized || inquiry_ask(q, "GET", "/result", NULL), NULL);
}

static int result_main(char **arguments)
{
    inquiry q = {0};
    bool wait = false;
    const argument known[] = {
        {"ID", .text = &q.id}, INQUIRY_OPTIONS(q), {"--wait", .flag = &wait}, {0}};
    if (!inquiry_parse(&q, arguments, known, NULL))
        return command_refuse(&q.err);
    if (!(wait ? wait_for_end(&q) : inquiry_ask(&q, "GET", "", NULL)))
        return inquiry_finish(&q, false, NULL);

    /* A job that failed or was cancelled may have a result too, but must not pass for done. */
    error shortfall = {""};
    const char *reason = wire_get_text(q.reply.json, "reason");
    if (reason)
        fail(&shortfall, "job %s failed: %s", q.id, reason);
    else if (is_in_state(q.reply.json, "cancelled"))
        fail(&shortfall, "job %s was cancelled", q.id);
    else if (!is_in_state(q.reply.json, "done"))
        fail(&shortfall, "job %s is still %s; --wait waits for its end", q.id,
             wire_get_text(q.reply.json, "state"));
    const bool has_result = json_is_true(json_object_get(q.reply.json, "has_result"));
    const int status = has_result ? print_result(&q) : EXIT_FAILED;
    reply_free(&q.reply);
    if (!*shortfall.message)
        return status;
    fflush(stdout);
    command_refuse(&shortfall);
    return EXIT_FAILED;
}

const command result_command = {
    "result", "ID [--wait] [--socket PATH] [--json]", "Print a job's result, as a run would",
    "  --wait            wait until the job has ended\n" INQUIRY_HELP "\n"
    "The exit status is 0 only if the job is done.\n",
    result_main};
