#include "run/warm_start.h"

#include "base/path.h"

#include <stdlib.h>
#include <sys/stat.h>

static bool is_the_folder(const char *path, const folder *f)
{
    struct stat named, held;
    return stat(path, &named) == 0 && fstat(f->handle, &held) == 0 && named.st_dev == held.st_dev &&
           named.st_ino == held.st_ino;
}

static bool starts_in_place(task *t, const folder *f)
{
    if (t->prior.kind != PRIOR_FILE)
        return false;
    char *source = realpath(config_get(&t->config, "prior", "file")->as.text, NULL);
    const bool inside =
        source &&
        is_the_folder(path_is_folder(source) ? source : path_folder(&t->memory, source), f);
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

bool warm_start_keep(task *t, const folder *f, error *err)
{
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
