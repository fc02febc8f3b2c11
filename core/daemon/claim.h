/* Taking the state folder and the socket, of which each has one daemon at a time. */
#pragma once

#include "daemon/address.h"

/* Makes the folder if need be. Returns the descriptor that holds it, or -1. */
int claim_state(const char *state, error *err);

/* Returns a listening socket that only this user can open, or -1. Replaces a stale one. */
int claim_socket(const struct sockaddr_un *address, error *err);
