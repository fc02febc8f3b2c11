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

bool exchange_text_begin(exchange_text *t)
{
    *t = (exchange_text){0};
    return (t->out = open_memstream(&t->text, &t->size)) != NULL;
}

void exchange_text_send(exchange_text *t, exchange *e, unsigned status, const char *type)
{
    struct MHD_Response *response = NULL;
    const bool whole = t->out && !ferror(t->out);
    if (t->out && fclose(t->out) == 0 && whole)
        response = MHD_create_response_from_buffer(t->size, t->text, MHD_RESPMEM_MUST_COPY);
    free(t->text);
    exchange_answer(e, status, type, response);
}

static void send_json_line(exchange_text *line, exchange *e, unsigned status)
{
    if (line->out)
        fputc('\n', line->out);
    exchange_text_send(line, e, status, "application/json");
}

void exchange_answer_json(exchange *e, unsigned status, json_t *body)
{
    exchange_text line;
    if (exchange_text_begin(&line))
        json_dumpf(body, line.out, 0);
    json_decref(body);
    send_json_line(&line, e, status);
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
    exchange_text line;
    if (exchange_text_begin(&line))
        job_write_json(j, state, line.out);
    send_json_line(&line, e, status);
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

typedef struct parameter_check {
    const char *const *known;
    unsigned seen; /* a bit for each of those */
    bool good;
    error *err;
} parameter_check;

static enum MHD_Result check_parameter(void *self, enum MHD_ValueKind kind, const char *name,
                                       const char *value)
{
    (void)kind, (void)value;
    parameter_check *check = self;
    unsigned i = 0;
    while (check->known[i] && strcmp(check->known[i], name) != 0)
        i++;
    if (!check->known[i])
        check->good = fail(check->err, "unknown parameter \"%.60s\"", name);
    else if (check->seen & 1U << i)
        check->good = fail(check->err, "the parameter \"%s\" is given twice", name);
    check->seen |= 1U << i;
    return check->good ? MHD_YES : MHD_NO;
}

bool exchange_check_parameters(const exchange *e, const char *const *known, error *err)
{
    parameter_check check = {known, 0, true, err};
    MHD_get_connection_values(e->connection, MHD_GET_ARGUMENT_KIND, check_parameter, &check);
    return check.good;
}
