#include "cli/inquiry.h"
#include "cli/job_view.h"

static int jobs_main(char **arguments)
{
    inquiry q = {0};
    const argument known[] = {INQUIRY_OPTIONS(q), {0}};
    if (!inquiry_parse(&q, arguments, known, MAY_CHOOSE, NULL))
        return inquiry_refuse(&q);
    return inquiry_finish(&q, inquiry_ask_about_all(&q, "GET", "", ""), job_view_table);
}

const command jobs_command = {"jobs", CHOICE_USAGE " [--socket PATH] [--json]",
                              "List the daemon's jobs", CHOICE_HELP INQUIRY_HELP, jobs_main};
