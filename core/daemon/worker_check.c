#include "daemon/worker_check.h"

#include "base/path.h"
#include "daemon/inputs.h"
#include "daemon/order.h"
#include "daemon/transcript.h"
#include "daemon/wire.h"
#include "process/drive.h"
#include "process/signals.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A plugin that takes longer to set itself up is taken on trust, and its job shows the rest. */
enum { SET_UP_SECONDS = 5 };

/* A number or a string, as it would be typed. */
static const char *typed(const json_t *submission, const char *name, pool *memory)
{
    const json_t *member = json_object_get(submission, name);
    return json_is_integer(member) ? pool_print(memory, "%lld", json_integer_value(member))
                                   : json_string_value(member);
}

static void fill_request(const json_t *submission, task_request *request, pool *memory)
{
    request->plugin = wire_get_text(submission, "plugin");
    request->seed = typed(submission, "seed", memory);
    request->threads = typed(submission, "threads", memory);
    request->folder = wire_get_text(submission, "folder");
    if ((request->conf_text = wire_get_text(submission, "conf"))) {
        const char *folder = wire_get_text(submission, "conf_folder");
        const char *name = wire_get_text(submission, "conf_name");
        request->conf = name ? wire_one_line(name, memory) : NULL;
        request->conf_size = strlen(request->conf_text);
        request->conf_folder = folder ? folder : request->folder;
    }
    const json_t *overrides = json_object_get(submission, "set");
    request->override_count = json_array_size(overrides);
    for (size_t i = 0; i < request->override_count; i++)
        request->overrides[i] = json_string_value(json_array_get(overrides, i));
}

/* A pipe or a device would be the daemon's, and not the one that the user means. */
static bool check_files(const config *c, error *err)
{
    for (const value *v = c->values; v; v = v->next) {
        struct stat status;
        if (!value_names_file(v) || stat(v->as.text, &status) != 0)
            continue;
        if ((!S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode)) ||
            strncmp(v->as.text, "/dev/fd/", 8) == 0 || strncmp(v->as.text, "/dev/std", 8) == 0)
            return ini_fail(v->entry, err, "a job cannot read \"%s\" from a pipe or a device: %s",
                            v->name, v->as.text);
    }
    return true;
}

/* The settings, with bare names for shared objects and with the copies for files. The task keeps
 * its own values, so that its messages name the user's files. The caller frees the text. */
static char *fix_settings(task *t, const char *state, error *err)
{
    config fixed = {0};
    value **end = &fixed.values;
    for (const value *v = t->config.values; v; v = v->next, end = &(*end)->next) {
        value *copy = *end = pool_take(&t->memory, 1, sizeof *copy);
        *copy = *v;
        if (v->key->type == KEY_LIBRARY && !library_is_python(v->as.text))
            copy->as.text = path_name(v->as.text);
        if (value_names_file(v) &&
            !(copy->as.text = inputs_keep(state, v->as.text, &t->memory, err)))
            return NULL;
    }
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    for (size_t i = 0; out && i < t->config.note_count; i++)
        fprintf(out, NOTE_MARK "%s\n", wire_one_line(t->config.notes[i], &t->memory));
    if (out)
        config_write(&fixed, out);
    if (!out || fclose(out) != 0)
        fail(err, "out of memory");
    return text;
}

static bool print_job(task *t, const char *state, FILE *out, error *err)
{
    char *settings = fix_settings(t, state, err);
    if (!settings)
        return false;
    json_t *job = json_pack("{so so ss sI so}", "settings", wire_exact(settings), "plugin",
                            wire_exact(path_name(t->plugin.path)), "seed",
                            pool_print(&t->memory, "%" PRIu64, t->settings.seed), "threads",
                            (json_int_t)t->settings.threads, "max_seconds",
                            wire_real(t->settings.stop.max_seconds));
    const bool printed = json_dumpf(job, out, 0) == 0 && fflush(out) == 0;
    json_decref(job);
    free(settings);
    return printed || fail(err, "out of memory");
}

/* All that the command line does before it searches. */
static bool rehearse(task *t, error *err)
{
    alarm(SET_UP_SECONDS);
    t->settings.threads = 1;
    search *r =
        task_instantiate(t, err) ? search_create(&t->settings, &t->problem, false, err) : NULL;
    const bool ready = r != NULL;
    search_destroy(r);
    return ready;
}

static int check(task *t, const char *state, FILE *out, error *err)
{
    if (!check_files(&t->config, err))
        return EXIT_BAD_INPUT;
    if (!config_get(&t->config, "search", "threads")->entry)
        t->settings.threads = 1;
    /* If a file cannot be copied because it cannot be read, the rehearsal has the better words. */
    const bool printed = print_job(t, state, out, err);
    const error unprinted = *err;
    if (!rehearse(t, err))
        return EXIT_BAD_INPUT;
    *err = unprinted;
    return printed ? EXIT_OK : EXIT_HINDERED;
}

/* With no line breaks but those that a transcript keeps. */
static void print_refusal(const char *rest, pool *memory)
{
    fputs("clmhost: ", stderr);
    for (const char *end; (end = strstr(rest, MESSAGE_GOES_ON)); rest = end + 1)
        fprintf(stderr, "%s\n",
                wire_one_line(pool_print(memory, "%.*s", (int)(end - rest), rest), memory));
    fprintf(stderr, "%s\n", wire_one_line(rest, memory));
}

int worker_check(const json_t *submission, const char *state, task_request *request)
{
    FILE *out = signals_begin();
    pool memory = {0};
    error err = {""};
    fill_request(submission, request, &memory);
    task *t = task_configure(request, &err);
    const int status = t ? check(t, state, out, &err) : EXIT_BAD_INPUT;
    task_destroy(t);
    fflush(stdout);
    if (status != EXIT_OK)
        print_refusal(err.message, &memory);
    pool_free(&memory);
    return status;
}
