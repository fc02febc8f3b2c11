/* HTTP on a listening socket, through libmicrohttpd. It knows no route. */
#pragma once

#include "daemon/service.h"

#include <microhttpd.h>

enum { MAX_CONNECTIONS = 2048 };

typedef struct http http;

/* One request and its answer. It lasts until it is answered, and no longer. */
typedef struct exchange {
    const char *method, *path;
    char *body;
    size_t body_size;

    struct MHD_Connection *connection;
    struct MHD_Response *response;
    unsigned status;
    bool too_large;
    http *waits_in; /* while it waits for its answer */
} exchange;

/* Called once with each whole request. It answers now or later, and the client waits. */
typedef void http_handler(void *owner, exchange *e);

/* Takes over the socket. */
http *http_start(const service *s, int listener, http_handler *handler, void *owner, error *err);

/* Does what can be done without waiting. */
void http_tend(http *h);

/* The seconds after which http_tend is due even with no input, or INFINITY. */
double http_patience(http *h);

/* For http_answer: lets an exchange that waited go on. */
void http_resume(exchange *e);

/* Every exchange must have been answered. */
void http_stop(http *h);

/* Takes over the response, which is NULL if there was no memory for it. */
void http_answer(exchange *e, unsigned status, const char *type, struct MHD_Response *response);

/* Takes the reference to `body`. */
void http_answer_json(exchange *e, unsigned status, json_t *body);

/* Answers {"error": ...}. */
void http_refuse(exchange *e, unsigned status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* A job's object; with the status 201, its address too. */
void http_answer_job(exchange *e, unsigned status, const job *j, const char *state);

/* The value of a parameter in the query: "" if it has none, and NULL if it is not there. */
const char *http_parameter(const exchange *e, const char *name);

/* The first parameter that is not `known`, which may be NULL; or NULL. */
const char *http_stray_parameter(const exchange *e, const char *known);
