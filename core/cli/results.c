#include "cli/inquiry.h"

static int results_main(char **arguments)
{
    inquiry q = {0};
    bool wait = false, with_points = false;
    const argument known[] = {{"--socket", .text = &q.socket},
                              {"--wait", .flag = &wait},
                              {"--x", .flag = &with_points},
                              {0}};
    if (!inquiry_parse(&q, arguments, known, MAY_CHOOSE, NULL))
        return inquiry_refuse(&q);
    const bool answered =
        (!wait || inquiry_wait(&q)) &&
        inquiry_ask_about_all(&q, "GET", "/results", with_points ? "&x=true" : "");
    return inquiry_finish(&q, answered, NULL);
}

const command results_command = {
    "results", CHOICE_USAGE " [--wait] [--x] [--socket PATH]",
    "Print a CSV table of jobs' results, with the settings that differ",
    CHOICE_HELP
    "  --wait            wait until the jobs have ended\n"
    "  --x               add the best point, with a column for each variable\n" SOCKET_HELP,
    results_main};
