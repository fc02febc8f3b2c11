#include "cli/inquiry.h"
#include "cli/job_view.h"

static int cancel_main(char **arguments)
{
    inquiry q = {0};
    const argument known[] = {INQUIRY_OPTIONS(q), {0}};
    if (!inquiry_parse(&q, arguments, known, MUST_CHOOSE, NULL))
        return inquiry_refuse(&q);
    return inquiry_change(&q, "/cancel", "", "cancelled", job_view_details);
}

const command cancel_command = {"cancel", CHOICE_USAGE " [--socket PATH] [--json]",
                                "End jobs, and keep the best points that they have found",
                                CHOICE_HELP INQUIRY_HELP, cancel_main};
