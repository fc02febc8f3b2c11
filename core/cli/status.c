#include "cli/inquiry.h"
#include "cli/job_view.h"

static int status_main(char **arguments)
{
    inquiry q = {0};
    const argument known[] = {INQUIRY_OPTIONS(q), {0}};
    if (!inquiry_parse(&q, arguments, known, MUST_CHOOSE, NULL))
        return inquiry_refuse(&q);
    return inquiry_finish(&q, inquiry_ask(&q, "GET", "", ""), job_view_details);
}

const command status_command = {"status", CHOICE_USAGE " [--socket PATH] [--json]",
                                "Show a job's state, best energy so far and cost",
                                CHOICE_HELP INQUIRY_HELP, status_main};
