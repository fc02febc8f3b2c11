/* The listening socket, which has one daemon at a time and only this user can open. */
#pragma once

#include "daemon/address.h"
#include "daemon/service.h"

#include <sys/types.h>

/* Starts as {service, address, -1}. */
typedef struct listener {
    const service *service;
    const struct sockaddr_un *address;
    int socket;

    dev_t device; /* with `inode`, tells our file from another at the same path */
    ino_t inode;
    double look_due; /* on clock_now */
    bool lost;
} listener;

/* Replaces a socket that a dead daemon left. */
bool listener_open(listener *l, error *err);

/* Makes the socket again if it was removed, as $XDG_RUNTIME_DIR is at a logout. */
void listener_tend(listener *l);

/* A client's connection, or -1. Only a new client wakes the service, so take all that there are. */
int listener_accept(const listener *l);

void listener_close(listener *l);
