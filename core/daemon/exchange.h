/* What a route does with a request: read its query, and answer it. */
#pragma once

#include "daemon/job.h"

#include <jansson.h>
#include <microhttpd.h>

/* One request and its answer. It lasts until it is answered, and no longer. */
typedef struct exchange {
    const char *method, *path;
    char *body;
    size_t body_size;

    struct MHD_Connection *connection;
    struct MHD_Response *response;
    unsigned status;
    bool too_large;
    bool *resumed; /* while it waits: set by its answer, to tell the server that there is work */
} exchange;

/* Takes over the response, which is NULL if there was no memory for it. */
void exchange_answer(exchange *e, unsigned status, const char *type, struct MHD_Response *response);

/* Takes the reference to `body`. */
void exchange_answer_json(exchange *e, unsigned status, json_t *body);

/* Answers {"error": ...}. */
void exchange_refuse(exchange *e, unsigned status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* A job's object; with the status 201, its address too. */
void exchange_answer_job(exchange *e, unsigned status, const job *j, const char *state);

/* The value of a parameter in the query: "" if it has none, and NULL if it is not there. */
const char *exchange_parameter(const exchange *e, const char *name);

/* The first parameter that is not `known`, which may be NULL; or NULL. */
const char *exchange_stray_parameter(const exchange *e, const char *known);
