#include "cli/inquiry.h"

static int cancel_main(char **arguments) { return inquiry_about_job(arguments, "POST", "/cancel"); }

const command cancel_command = {"cancel", "ID [--socket PATH] [--json]",
                                "End a job, and keep the best point that it has found",
                                INQUIRY_HELP, cancel_main};
