#include "cli/inquiry.h"

#include <stdlib.h>
#include <string.h>

static bool is_in_state(const json_t *job, const char *name)
{
    const char *state = wire_get_text(job, "state");
    return state && strcmp(state, name) == 0;
}

/* A job that failed or was cancelled may have a result too, but must not pass for done. */
static bool is_done(const json_t *job, const char *id, error *shortfall)
{
    const char *reason = wire_get_text(job, "reason"), *hitch = wire_get_text(job, "waiting_for");
    if (reason)
        return fail(shortfall, "job %s failed: %s", id, reason);
    if (is_in_state(job, "cancelled"))
        return fail(shortfall, "job %s was cancelled", id);
    return is_in_state(job, "done") ||
           fail(shortfall, "job %s is still %s%s%s; --wait waits for its end", id,
                wire_get_text(job, "state"), hitch ? ": " : "", hitch ? hitch : "");
}

/* The summary does not wait for the disk as the result does, so a power cut may have emptied it.
 * Ends the inquiry. */
static int print_result(inquiry *one)
{
    if (one->json || !inquiry_ask(one, "GET", "/summary", "") || one->reply.size == 0)
        return inquiry_finish(one, inquiry_ask(one, "GET", "/result", ""), NULL);
    fputs(wire_advise_retry(one->reply.body, strtoll(one->ids, NULL, 10), &one->memory), stdout);
    inquiry_free(one);
    return EXIT_OK;
}

static int report_on(const json_t *job, inquiry *q)
{
    inquiry one = {q->socket, .ids = pool_print(&q->memory, "%.0f", wire_get_number(job, "id")),
                   .json = q->json};
    const bool has_result = json_is_true(json_object_get(job, "has_result"));
    if (has_result && !q->json && !inquiry_is_about_one(q))
        printf("job       %s\n", one.ids);
    const int status = has_result ? print_result(&one) : EXIT_FAILED;
    error shortfall;
    if (is_done(job, one.ids, &shortfall))
        return status;
    fflush(stdout);
    command_refuse(&shortfall);
    return EXIT_FAILED;
}

static int result_main(char **arguments)
{
    inquiry q = {0};
    bool wait = false;
    const argument known[] = {INQUIRY_OPTIONS(q), {"--wait", .flag = &wait}, {0}};
    if (!inquiry_parse(&q, arguments, known, MUST_CHOOSE, NULL))
        return inquiry_refuse(&q);
    /* A wait leaves its last answer, which is for any state. */
    if ((wait && !inquiry_wait(&q)) || ((!wait || q.state) && !inquiry_ask(&q, "GET", "", "")))
        return inquiry_finish(&q, false, NULL);
    const json_t *jobs = json_object_get(q.reply.json, "jobs");
    int status = jobs ? EXIT_OK : report_on(q.reply.json, &q);
    for (size_t i = 0; i < json_array_size(jobs); i++) {
        fputs(i && !q.json ? "\n" : "", stdout);
        if (report_on(json_array_get(jobs, i), &q) != EXIT_OK)
            status = EXIT_FAILED;
    }
    inquiry_free(&q);
    return status;
}

const command result_command = {
    "result", CHOICE_USAGE " [--wait] [--socket PATH] [--json]",
    "Print a job's result, as a run would",
    CHOICE_HELP "  --wait            wait until the jobs have ended\n" INQUIRY_HELP "\n"
                "The exit status is 0 only if every job is done.\n",
    result_main};
