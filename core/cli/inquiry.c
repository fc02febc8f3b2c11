#include "cli/inquiry.h"

#include "daemon/address.h"

#include <math.h>
#include <string.h>

/* So many always fit in 63 bits. */
enum { MOST_ID_DIGITS = 18 };

bool inquiry_parse(inquiry *q, char **arguments, const argument *known, task_request *request)
{
    struct sockaddr_un address;
    if (!arguments_parse(arguments, known, request, &q->err) ||
        !address_of_socket(q->socket, &address, &q->err))
        return false;
    const size_t digits = q->id ? strspn(q->id, "0123456789") : 0;
    return !q->id || (digits > 0 && digits <= MOST_ID_DIGITS && !q->id[digits]) ||
           fail(&q->err, "\"%s\" is not the number of a job; `clmhost jobs` lists them", q->id);
}

bool inquiry_ask(inquiry *q, const char *method, const char *rest, const json_t *body)
{
    char path[128];
    snprintf(path, sizeof path, API_ROOT "/jobs%s%s%s", q->id ? "/" : "", q->id ? q->id : "", rest);
    reply_free(&q->reply);
    return client_ask(q->socket, method, path, body, &q->reply, &q->err);
}

int inquiry_finish(inquiry *q, bool answered, void (*show)(const json_t *))
{
    if (!answered)
        command_refuse(&q->err);
    else if (q->json || !show)
        fwrite(q->reply.body, 1, q->reply.size, stdout);
    else
        show(q->reply.json);
    const unsigned status = q->reply.status;
    const bool users_fault = status == 400 || status == 404 || status == 413;
    reply_free(&q->reply);
    return answered ? EXIT_OK : users_fault ? EXIT_BAD_INPUT : EXIT_FAILED;
}

static void show_job(const json_t *job)
{
    const char *label = wire_get_text(job, "label"), *reason = wire_get_text(job, "reason");
    const double fun = wire_get_number(job, "fun");
    printf("job       %.0f: %s%s%s\n", wire_get_number(job, "id"), wire_get_text(job, "plugin"),
           label && *label ? " " : "", label);
    printf("state     %s%s%s\n", wire_get_text(job, "state"), reason ? ": " : "",
           reason ? reason : "");
    if (isfinite(fun))
        printf("energy    %.12g\n", fun);
    printf("cost      %.0f evaluations in %.2f s\n", wire_get_number(job, "nfev"),
           wire_get_number(job, "seconds"));
    if (wire_get_number(job, "starts") > 0)
        printf("saved in  %s\n", wire_get_text(job, "out"));
}

int inquiry_about_job(char **arguments, const char *method, const char *rest)
{
    inquiry q = {0};
    const argument known[] = {{"ID", .text = &q.id}, INQUIRY_OPTIONS(q), {0}};
    if (!inquiry_parse(&q, arguments, known, NULL))
        return command_refuse(&q.err);
    return inquiry_finish(&q, inquiry_ask(&q, method, rest, NULL), show_job);
}
