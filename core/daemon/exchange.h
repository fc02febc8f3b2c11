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

/* An answer that is being printed. Send it even if it could not be begun. */
typedef struct exchange_text {
    FILE *out;
    char *text;
    size_t size;
} exchange_text;

bool exchange_text_begin(exchange_text *t);
void exchange_text_send(exchange_text *t, exchange *e, unsigned status, const char *type);

/* Takes the reference to `body`. */
void exchange_answer_json(exchange *e, unsigned status, json_t *body);

/* Answers {"error": ...}. */
void exchange_refuse(exchange *e, unsigned status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* A job's object; with the status 201, its address too. */
void exchange_answer_job(exchange *e, unsigned status, const job *j, const char *state);

/* The value of a parameter in the query: "" if it has none, and NULL if it is not there. */
const char *exchange_parameter(const exchange *e, const char *name);

/* Refuses a parameter that is not in the list, which ends with NULL, or that is given twice. */
bool exchange_check_parameters(const exchange *e, const char *const *known, error *err);
