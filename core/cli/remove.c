#include "cli/inquiry.h"

static int remove_main(char **arguments)
{
    inquiry q = {0};
    const argument known[] = {INQUIRY_OPTIONS(q), {0}};
    if (!inquiry_parse(&q, arguments, known, MUST_CHOOSE, NULL))
        return inquiry_refuse(&q);
    return inquiry_change(&q, "/remove", "", "removed", NULL);
}

const command remove_command = {
    "remove", CHOICE_USAGE " [--socket PATH] [--json]", "Delete jobs, with their results",
    CHOICE_HELP INQUIRY_HELP "\nA job that is running must be cancelled first.\n", remove_main};
