#include "daemon/exchange.h"

#include "daemon/wire.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void exchange_answer(exchange *e, unsigned status, const char *type, struct MHD_Response *response)
{
    e->status = status;
    e->response = response;
    if (response)
        MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, type);
    if (e->resumed) {
        MHD_resume_connection(e->connection);
        *e->resumed = true;
        e->resumed = NULL;
    }
}

/* A line of JSON on its way to being a response. */
typedef struct line {
    FILE *out;
    char *text;
    size_t size;
} line;

static bool line_begin(line *l)
{
    *l = (line){0};
    return (l->out = open_memstream(&l->text, &l->size)) != NULL;
}

static void line_send(line *l, exchange *e, unsigned status)
{
    struct MHD_Response *response = NULL;
    if (l->out && (fputc('\n', l->out) != EOF) & (fclose(l->out) == 0))
        response = MHD_create_response_from_buffer(l->size, l->text, MHD_RESPMEM_MUST_COPY);
    free(l->text);
    exchange_answer(e, status, "application/json", response);
}

void exchange_answer_json(exchange *e, unsigned status, json_t *body)
{
    line l;
    if (line_begin(&l))
        json_dumpf(body, l.out, 0);
    json_decref(body);
    line_send(&l, e, status);
}

void exchange_refuse(exchange *e, unsigned status, const char *format, ...)
{
    error cause;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause.message, sizeof cause.message, format, arguments);
    va_end(arguments);
    exchange_answer_json(e, status, json_pack("{so}", "error", wire_string(cause.message)));
}

void exchange_answer_job(exchange *e, unsigned status, const job *j, const char *state)
{
    line l;
    if (line_begin(&l))
        job_write_json(j, state, l.out);
    line_send(&l, e, status);
    char address[64];
    snprintf(address, sizeof address, API_ROOT "/jobs/%" PRId64, j->id);
    if (status == MHD_HTTP_CREATED && e->response)
        MHD_add_response_header(e->response, MHD_HTTP_HEADER_LOCATION, address);
}

const char *exchange_parameter(const exchange *e, const char *name)
{
    const char *value = NULL;
    if (MHD_lookup_connection_value_n(e->connection, MHD_GET_ARGUMENT_KIND, name, strlen(name),
                                      &value, NULL) != MHD_YES)
        return NULL;
    return value ? value : "";
}

typedef struct stray_search {
    const char *known, *found;
} stray_search;

static enum MHD_Result note_stray(void *self, enum MHD_ValueKind kind, const char *name,
                                  const char *value)
{
    (void)kind, (void)value;
    stray_search *search = self;
    if (!search->known || strcmp(name, search->known) != 0)
        search->found = name;
    return search->found ? MHD_NO : MHD_YES;
}

const char *exchange_stray_parameter(const exchange *e, const char *known)
{
    stray_search search = {known, NULL};
    MHD_get_connection_values(e->connection, MHD_GET_ARGUMENT_KIND, note_stray, &search);
    return search.found;
}
