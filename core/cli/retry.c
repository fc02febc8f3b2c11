#include "cli/inquiry.h"

#include "daemon/allowance.h"

#include <math.h>

/* With no exponent, whose + a query would take for a space. */
static const char *parameter(const char *name, double limit, pool *memory)
{
    return isnan(limit) ? "" : pool_print(memory, "&%s=%.9f", name, limit);
}

static int retry_main(char **arguments)
{
    inquiry q = {0};
    const char *time_limit = NULL, *memory_limit = NULL;
    bool fresh = false;
    const argument known[] = {INQUIRY_OPTIONS(q),
                              {"--time-limit", .text = &time_limit},
                              {"--memory-limit", .text = &memory_limit},
                              {"--fresh", .flag = &fresh},
                              {0}};
    allowance allowed;
    if (!inquiry_parse(&q, arguments, known, MUST_CHOOSE, NULL) ||
        !allowance_parse(time_limit, memory_limit, &allowed, &q.err))
        return inquiry_refuse(&q);
    const char *query = pool_print(
        &q.memory, "%s%s%s", parameter("time_limit", allowed.seconds, &q.memory),
        parameter("memory_limit", allowed.mebibytes, &q.memory), fresh ? "&fresh=true" : "");
    return inquiry_change(&q, "/retry", query, "queued", NULL);
}

const command retry_command = {
    "retry",
    CHOICE_USAGE " [--time-limit T] [--memory-limit M] [--fresh]\n"
                 "                     [--socket PATH] [--json]",
    "Queue failed or cancelled jobs again, to go on from their checkpoints",
    CHOICE_HELP
    "  --time-limit T    a new limit, for all of a job's starts together; without it, a job that\n"
    "                    ran past its limit gets as much time again\n"
    "  --memory-limit M  a new limit: MiB, or a size such as 2G\n"
    "  --fresh           delete what the job has saved, and start from the "
    "beginning\n" INQUIRY_HELP,
    retry_main};
