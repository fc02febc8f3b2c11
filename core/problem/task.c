#include "problem/task.h"

#include "base/c_locale.h"
#include "base/path.h"
#include "base/text.h"
#include "config/interpret.h"
#include "problem/instances.h"

#include <stdlib.h>
#include <string.h>

/* What the settings give as the plugin. No file has that name, and the report's page knows it. */
static const char TABLE_IN_MEMORY[] = "(in the calling program)";

char *task_read_conf(const char *name, pool *memory, size_t *size, const char **folder, error *err)
{
    const char *path = name;
    if (!path_exists(path) && path[0] != '/') {
        places list = {0};
        places_add(&list, memory, ".");
        places_add_for_conf(&list, memory);
        if (!(path = places_find(&list, memory, path, ".ini", err))) {
            fail(err, "--conf: %s", err->message);
            return NULL;
        }
    }
    /* Text from a pipe has no folder of its own. */
    if (strncmp(path, "/dev/fd/", 8) != 0 && strcmp(path, "/dev/stdin") != 0)
        *folder = path_folder(memory, path);
    return text_read_bytes(path, INI_MAX_BYTES, size, err);
}

static bool read_conf(task *t, const task_request *request, const char *folder, error *err)
{
    ini *entries = &t->config.entries;
    if (request->conf_text)
        return ini_read(entries, request->conf ? request->conf : "conf",
                        path_absolute(&t->memory, request->conf_folder, "."), request->conf_text,
                        request->conf_size, err);
    if (!request->conf)
        return true;
    size_t size = 0;
    char *bytes = task_read_conf(request->conf, &t->memory, &size, &folder, err);
    if (!bytes && request->from_library && strncmp(err->message, "--", 2) == 0)
        fail(err, "%s", err->message + 2);
    const bool done = bytes && ini_read(entries, request->conf, folder, bytes, size, err);
    free(bytes);
    return done;
}

static bool read_entries(task *t, const task_request *request, error *err)
{
    const char *folder = path_absolute(&t->memory, request->folder, ".");
    if (!read_conf(t, request, folder, err))
        return false;
    for (size_t i = 0; i < request->override_count; i++) {
        const char *text = request->overrides[i];
        const char *origin = request->from_library
                                 ? pool_print(&t->memory, "%.*s", (int)strcspn(text, "="), text)
                                 : NULL;
        if (!ini_override(&t->config.entries, origin, folder, text, err))
            return false;
    }
    const struct {
        const char *option, *key, *text;
    } shorthands[] = {
        {"--plugin", "problem.plugin", request->table ? TABLE_IN_MEMORY : request->plugin},
        {"--seed", "search.seed", request->seed},
        {"--threads", "search.threads", request->threads}};
    for (size_t i = 0; i < sizeof shorthands / sizeof *shorthands; i++)
        if (shorthands[i].text &&
            !ini_override(
                &t->config.entries, shorthands[i].option + (request->from_library ? 2 : 0), folder,
                pool_print(&t->memory, "%s=%s", shorthands[i].key, shorthands[i].text), err))
            return false;
    return true;
}

const char *task_find_library(const char *name, const char *folder, pool *memory, error *err)
{
    if (strchr(name, '/')) {
        const char *path = path_as_stored(memory, path_absolute(memory, folder, name));
        if (path_exists(path) && !path_is_folder(path))
            return path;
        fail(err, "%s: %s", path, path_exists(path) ? "a folder, not a plugin" : "no such file");
        return NULL;
    }
    places list = {0};
    places_add(&list, memory, folder ? folder : ".");
    places_add(&list, memory, ".");
    places_add_for_plugins(&list, memory);
    return places_find(&list, memory, name, ".so", err);
}

const char *task_find_plugin(const task_request *request, pool *memory, error *err)
{
    task t = {.config.entries.memory = &t.memory};
    const char *path = NULL;
    if (read_entries(&t, request, err) && config_begin(&t.config, err)) {
        const value *named = config_get(&t.config, "problem", "plugin");
        if (!(path = task_find_library(named->as.text, named->entry->folder, memory, err)))
            ini_fail(named->entry, err, "%s", err->message);
    }
    pool_free(&t.memory);
    return path;
}

static const char *find_within(const value *named, const char *const *only, pool *memory,
                               error *err)
{
    const char *name = named->as.text;
    places list = {0};
    for (; *only; only++)
        places_add(&list, memory, *only);
    if (!strchr(name, '/'))
        return places_find(&list, memory, name, ".so", err);
    fail(err,
         "\"%s\" is a path, and the daemon loads only bare names; give %s%s, and start "
         "`clmhost serve` with --plugin-dir %s",
         name, strcmp(named->section, "prior") == 0 ? "--set prior.kind=" : "--plugin ",
         path_name(name), path_folder(memory, path_absolute(memory, named->entry->folder, name)));
    return NULL;
}

static bool check_allowed(const task_request *request, const char *name, error *err)
{
    return !request->plugin_folders || request->allow_commands ||
           fail(err,
                "%s runs a program of the job's choosing, which this daemon does not allow; its "
                "owner can start `clmhost serve` with --allow-commands",
                path_name(name));
}

/* Where any program may be run, a Python file may lie anywhere. */
static const char *find_library(const value *named, const task_request *request, pool *memory,
                                error *err)
{
    const char *name = named->as.text;
    const char *const *only = request->plugin_folders;
    const bool python = library_is_python(name);
    if (python && !check_allowed(request, name, err))
        return NULL;
    const char *path = only ? find_within(named, only, memory, err) : NULL;
    if (only && !python)
        return path;
    const char *own = task_find_library(name, named->entry->folder, memory, err);
    return own ? own : path;
}

static bool open_library(task *t, const char *section, const char *key_name,
                         const task_request *request, error *err)
{
    const bool is_prior = strcmp(section, "prior") == 0;
    library *l = is_prior ? &t->prior_library : &t->plugin;
    const value *named = config_get(&t->config, section, key_name);
    const char *path = find_library(named, request, &t->memory, err);
    if (!path && is_prior && !strchr(named->as.text, '/') &&
        !path_has_suffix(named->as.text, ".so"))
        return value_refuse_choice(named, &t->memory, err);
    if (!path || !library_open(l, path, err) ||
        !(is_prior ? library_check_prior(l, err) : library_check_plugin(l, err)))
        return ini_fail(named->entry, err, "%s", err->message);
    const uint32_t flags = is_prior ? l->prior->flags : l->plugin->flags;
    if (flags & CLM_RUNS_PROGRAMS && !check_allowed(request, path, err))
        return ini_fail(named->entry, err, "%s", err->message);
    config_record(&t->config, section, key_name, path);
    return config_declare(&t->config, section, is_prior ? l->prior->options : l->plugin->options,
                          err) ||
           ini_fail(named->entry, err, "%s: %s", path, err->message);
}

static bool open_plugin(task *t, const task_request *request, error *err)
{
    if (!request->table)
        return open_library(t, "problem", "plugin", request, err);
    t->shared.data = request->data;
    return library_adopt(&t->plugin, request->table, err) &&
           (config_declare(&t->config, "problem", request->table->options, err) ||
            fail(err, "%s: %s", t->plugin.path, err->message));
}

task *task_configure(const task_request *request, error *err)
{
    task *t = calloc(1, sizeof *t);
    if (!t) {
        fail(err, "out of memory");
        return NULL;
    }
    t->from_library = request->from_library;
    config *c = &t->config;
    c->entries.memory = &t->memory;
    c->missing_plugin_cause = request->missing_plugin_cause;
    for (size_t i = 0; i < MAX_NOTES && request->notes[i]; i++)
        config_note(c, pool_print(&t->memory, "%s", request->notes[i]));
    const locale_t before = c_locale_enter();
    const bool made = read_entries(t, request, err) && config_begin(c, err) &&
                      open_plugin(t, request, err) &&
                      (config_get(c, "prior", "kind")->as.number != PRIOR_LIBRARY ||
                       open_library(t, "prior", "kind", request, err)) &&
                      config_finish(c, err) && config_settings(c, &t->settings, err);
    c_locale_leave(before);
    if (pool_sufficed(&t->memory, err) && made)
        return t;
    task_destroy(t);
    return NULL;
}

bool task_instantiate(task *t, error *err)
{
    const blueprint from = {&t->config, &t->settings, &t->plugin, &t->prior_library, &t->shared};
    const bool made = instances_create(&from, &t->problem, &t->prior, &t->written_bounds, err);
    t->settings.stop.target = problem_signed(&t->problem, t->settings.stop.target);
    return pool_sufficed(&t->memory, err) && made;
}

task *task_load(const task_request *request, error *err)
{
    task *t = task_configure(request, err);
    if (!t || task_instantiate(t, err))
        return t;
    task_destroy(t);
    return NULL;
}

void task_destroy(task *t)
{
    if (!t)
        return;
    instances_destroy(&t->problem, &t->prior);
    services_free(&t->shared);
    library_close(&t->prior_library);
    library_close(&t->plugin);
    pool_free(&t->memory);
    free(t);
}
