/* The daemon from its start to its end. */
#pragma once

#include "daemon/address.h"
#include "daemon/service.h"

/* `s` comes with its settings. Serves until SIGTERM, SIGINT or SIGHUP, and returns once the running
 * jobs have saved. False if it could not start. */
bool server_run(service *s, const struct sockaddr_un *address, error *err);
