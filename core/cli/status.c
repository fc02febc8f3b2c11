#include "cli/inquiry.h"

static int status_main(char **arguments) { return inquiry_about_job(arguments, "GET", ""); }

const command status_command = {"status", "ID [--socket PATH] [--json]",
                                "Show a job's state, best energy so far and cost", INQUIRY_HELP,
                                status_main};
