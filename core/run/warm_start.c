#include "run/warm_start.h"

#include "base/path.h"
#include "run/settings_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* `name` is within the folder, and "." for itself. */
static bool leads_to(const char *path, const folder *f, const char *name)
{
    struct stat named, held;
    return stat(path, &named) == 0 && fstatat(f->handle, name, &held, 0) == 0 &&
           named.st_dev == held.st_dev && named.st_ino == held.st_ino;
}

static bool starts_in_place(task *t, const folder *f)
{
    if (t->prior.kind != PRIOR_FILE)
        return false;
    char *source = realpath(config_get(&t->config, "prior", "file")->as.text, NULL);
    const bool inside =
        source &&
        leads_to(path_is_folder(source) ? source : path_folder(&t->memory, source), f, ".");
    free(source);
    return inside;
}

/* Returns the copy's path. */
static const char *name_the_copy(task *t, const folder *f)
{
    const char *path = path_absolute(&t->memory, f->path, GIVEN_POINTS_FILE);
    config_record(&t->config, "prior", "file", path);
    return path;
}

static bool is_file_option(const value *v)
{
    return v->key->type == KEY_FILE && value_names_file(v);
}

bool warm_start_spare(task *t, const folder *f, const char *name, error *err)
{
    const char *copy = NULL;
    for (const value *v = t->config.values; v; v = v->next) {
        if (!is_file_option(v) || !leads_to(v->as.text, f, name))
            continue;
        copy = pool_print(&t->memory, "given_%s", name);
        config_record(&t->config, v->section, v->name, path_absolute(&t->memory, f->path, copy));
    }
    if (!copy)
        return true;
    if (!pool_sufficed(&t->memory, err))
        return false;
    if (renameat(f->handle, name, f->handle, copy) != 0)
        return fail(err, "cannot rename the input %s/%s: %s", f->path, name, strerror(errno));
    return settings_save(t, f, true, err);
}

bool warm_start_keep(task *t, const folder *f, error *err)
{
    for (const value *v = t->config.values; v; v = v->next)
        if (is_file_option(v) && folder_is_own_name(path_name(v->as.text)) &&
            !warm_start_spare(t, f, path_name(v->as.text), err))
            return false;
    if (!starts_in_place(t, f))
        return pool_sufficed(&t->memory, err);
    name_the_copy(t, f);
    draft d;
    if (!pool_sufficed(&t->memory, err) || !draft_begin(f, GIVEN_POINTS_FILE, &d, err))
        return false;
    points_write(t->prior.rows.x, t->prior.rows.count, t->problem.dimension, d.file);
    return draft_commit(f, &d, true, err);
}

bool warm_start_recall(task *t, const folder *f, error *err)
{
    if (!starts_in_place(t, f) || !folder_holds(f, GIVEN_POINTS_FILE))
        return true;
    free(t->prior.rows.x);
    return points_read(&t->problem, name_the_copy(t, f), &t->prior.rows, err);
}
