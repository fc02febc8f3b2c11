/* What the daemon's children run. */
#include "cli/command.h"

#include "daemon/order.h"
#include "daemon/worker.h"

static int daemon_child_main(char **arguments)
{
    (void)arguments;
    return worker_main();
}

const command daemon_child_command = {CHILD_COMMAND, "", .main = daemon_child_main};
