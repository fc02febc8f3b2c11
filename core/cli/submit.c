#include "cli/inquiry.h"

#include "base/path.h"
#include "base/text.h"
#include "daemon/allowance.h"

#include <stdlib.h>

/* The daemon gets the file's text, since it may be a pipe here or change later. */
static bool add_conf(json_t *body, const char *name, pool *memory, error *err)
{
    const char *folder = NULL;
    size_t size = 0;
    char *bytes = task_read_conf(name, memory, &size, &folder, err);
    char *text = bytes ? text_decode(name, bytes, size, NULL, err) : NULL;
    const bool read = text != NULL;
    json_object_set_new(body, "conf", wire_exact(text));
    json_object_set_new(body, "conf_name", wire_exact(name));
    json_object_set_new(body, "conf_folder", wire_exact(folder));
    free(text);
    free(bytes);
    return read;
}

/* NULL if the INI file cannot be read. */
static json_t *make_body(const task_request *request, const allowance *allowed, error *err)
{
    pool memory = {0};
    json_t *body = json_object(), *overrides = json_array();
    for (size_t i = 0; i < request->override_count; i++)
        json_array_append_new(overrides, wire_exact(request->overrides[i]));
    json_object_set_new(body, "set", overrides);
    json_object_set_new(body, "plugin", wire_exact(request->plugin));
    json_object_set_new(body, "seed", wire_exact(request->seed));
    json_object_set_new(body, "threads", wire_exact(request->threads));
    json_object_set_new(body, "folder", wire_exact(path_absolute(&memory, NULL, ".")));
    json_object_set_new(body, "time_limit", wire_real(allowed->seconds));
    json_object_set_new(body, "memory_limit", wire_real(allowed->mebibytes));
    if (request->conf && !add_conf(body, request->conf, &memory, err)) {
        json_decref(body);
        body = NULL;
    }
    pool_free(&memory);
    return body;
}

static void show_id(const json_t *job) { printf("%.0f\n", wire_get_number(job, "id")); }

static int submit_main(char **arguments)
{
    inquiry q = {0};
    task_request request = {0};
    const char *time_limit = NULL, *memory_limit = NULL;
    const argument known[] = {INQUIRY_OPTIONS(q),
                              {"--time-limit", .text = &time_limit},
                              {"--memory-limit", .text = &memory_limit},
                              {0}};
    allowance allowed;
    if (!inquiry_parse(&q, arguments, known, NO_CHOICE, &request) ||
        !allowance_parse(time_limit, memory_limit, &allowed, &q.err))
        return inquiry_refuse(&q);
    json_t *body = make_body(&request, &allowed, &q.err);
    if (!body)
        return inquiry_refuse(&q);
    const bool accepted = client_ask(q.socket, "POST", API_ROOT "/jobs", body, &q.reply, &q.err);
    json_decref(body);
    return inquiry_finish(&q, accepted, show_id);
}

const command submit_command = {
    "submit",
    "[--plugin P] [--conf F] [--set SECTION.KEY=VALUE]... [--seed N]\n"
    "                      [--threads N] [--time-limit T] [--memory-limit M] [--socket PATH] "
    "[--json]",
    "Give the daemon a job, and print its id",
    "  --plugin P        a bare name from the daemon's plugin folders, or a Python file\n"
    "  --conf F, --set S.K=V, --seed N  as for a run\n"
    "  --threads N       the cores that the job takes; 1 by default\n"
    "  --time-limit T    the job fails after this: seconds, or a time such as 30m or 2h\n"
    "  --memory-limit M  the job fails above this: MiB, or a size such as 2G\n" INQUIRY_HELP,
    submit_main};
