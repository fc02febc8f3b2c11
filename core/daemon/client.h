/* One request to the daemon. It speaks HTTP/1.0, whose answer is simply all that arrives: a library
 * for that would add more to the start of every run than an easy search takes. */
#pragma once

#include "base/error.h"

#include <jansson.h>

typedef struct reply {
    bool reached;    /* there was a connection */
    unsigned status; /* 0 if none came */
    const char *body;
    size_t size;
    json_t *json; /* the body, if it is JSON; every number in it is a real */
    char *received;
} reply;

/* `socket` is NULL for the usual one, and `body` may be NULL. Fails unless the status is 2xx, with
 * the daemon's message if there is one. Free the reply in either case. */
bool client_ask(const char *socket, const char *method, const char *path, const json_t *body,
                reply *r, error *err);

void reply_free(reply *r);
