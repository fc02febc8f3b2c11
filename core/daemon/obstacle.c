#include "daemon/obstacle.h"

#include "base/path.h"
#include "daemon/wire.h"
#include "run/checkpoint.h"

#define SET_ASIDE_FILE CHECKPOINT_FILE ".unreadable"

static bool can_load(const task_request *job, const char *name, pool *memory, error *err)
{
    places folders = {0};
    for (const char *const *folder = job->plugin_folders; *folder; folder++)
        places_add(&folders, memory, *folder);
    const char *path = places_find(&folders, memory, wire_restored(name, memory), ".so", err);
    library l = {0};
    const bool loaded = path && library_open(&l, path, err);
    library_close(&l);
    return loaded;
}

static bool lacks_library(const task_request *job, error *err)
{
    pool memory = {0};
    ini settings = {.memory = &memory};
    bool lacks = false;
    if (ini_read(&settings, job->conf, job->conf_folder, job->conf_text, job->conf_size, err)) {
        const ini_entry *plugin = ini_find(&settings, "problem", "plugin");
        const ini_entry *prior = ini_find(&settings, "prior", "kind");
        lacks = (plugin && !can_load(job, plugin->value, &memory, err)) ||
                (prior && path_has_suffix(prior->value, ".so") &&
                 !can_load(job, prior->value, &memory, err));
    }
    pool_free(&memory);
    return lacks;
}

static bool set_checkpoint_aside(const char *out, error *err)
{
    folder f;
    if (!folder_open(&f, out, err))
        return true;
    checkpoint saved = {0};
    const bool unreadable = folder_holds(&f, CHECKPOINT_FILE) && !checkpoint_open(&saved, &f, err);
    checkpoint_close(&saved);
    if (unreadable && renameat(f.handle, CHECKPOINT_FILE, f.handle, SET_ASIDE_FILE) == 0)
        fail(err, "its checkpoint %s; it is kept as " SET_ASIDE_FILE ", and the search begins anew",
             err->message);
    folder_close(&f);
    return unreadable;
}

bool obstacle_find(const task_request *job, const char *out, error *err)
{
    return lacks_library(job, err) || set_checkpoint_aside(out, err);
}
