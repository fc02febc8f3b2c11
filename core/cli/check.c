/* clmhost check: does the plugin keep the contract? */
#include "cli/command.h"

#include "base/text.h"
#include "check/check.h"

#include <string.h>

static int check_main(char **arguments)
{
    task_request request = {0};
    const char *limit = "10";
    const argument known[] = {{"--timeout", .text = &limit}, {0}};
    error err;
    if (!arguments_parse(arguments, known, &request, &err))
        return command_refuse(&err);
    double timeout = 0;
    if (text_to_real(limit, strlen(limit), &timeout) && timeout > 0)
        return check_plugin(&request, timeout);
    fail(&err, "--timeout must be a number of seconds above 0, not \"%s\"", limit);
    return command_refuse(&err);
}

const command check_command = {
    "check",
    "[--plugin P] [--conf F] [--set SECTION.KEY=VALUE]... [--seed N] [--threads N]\n"
    "                     [--timeout S]",
    "Try a plugin's hooks, and say what is wrong with them",
    "  --plugin P    the plugin, unless the INI file names one\n"
    "  --conf F      an INI file with its options, prior and bounds\n"
    "  --set S.K=V   override one key\n"
    "  --seed N      try other points\n"
    "  --threads N   threads to race against each other; 2 to 4 by default, and 1 skips that\n"
    "  --timeout S   seconds after which a hook counts as hung; 10 by default\n"
    "\n"
    "Indices count from 0, as in C. The exit status is 1 if a check fails.\n",
    check_main};
