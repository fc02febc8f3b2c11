/* Where the daemon listens and keeps its state, as it and its clients both work it out. */
#pragma once

#include "base/error.h"
#include "base/pool.h"

#include <sys/un.h>

/* The absolute state folder: `given`, or the usual one if that is NULL. */
const char *address_of_state(const char *given, pool *memory, error *err);

/* The socket at `given`, or the usual one if that is NULL. */
bool address_of_socket(const char *given, struct sockaddr_un *address, error *err);

/* A connection to it, or -1 with errno set. */
int address_connect(const struct sockaddr_un *address);
