#include "daemon/leftovers.h"

#include "base/path.h"

#include <dirent.h>
#include <errno.h>
#include <ftw.h>
#include <string.h>

enum { OPEN_FOLDERS = 8 };

static int delete_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

/* Follows no link and enters no other file system. */
static bool delete_tree(const char *path, error *err)
{
    return nftw(path, delete_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS | FTW_MOUNT) == 0 ||
           errno == ENOENT || fail(err, "cannot delete %s: %s", path, strerror(errno));
}

bool leftovers_delete_folder(const service *s, int64_t id, error *err)
{
    pool memory = {0};
    const bool deleted = delete_tree(job_out(id, s->state, &memory), err);
    pool_free(&memory);
    return deleted;
}

/* `names` is an object that serves as a set. */
static void note_inputs(void *names, const char *settings)
{
    for (const char *at = settings; (at = strstr(at, INPUTS_FOLDER "/"));) {
        at += strlen(INPUTS_FOLDER "/");
        json_object_setn_new_nocheck(names, at, strcspn(at, "/\"\n"), json_true());
    }
}

void leftovers_delete_inputs(const service *s)
{
    pool memory = {0};
    error err = {""};
    json_t *named = json_object();
    const char *inputs = path_absolute(&memory, s->state, INPUTS_FOLDER);
    DIR *folder = opendir(inputs);
    if (folder && named && database_visit_settings(s->jobs, note_inputs, named, &err))
        for (const struct dirent *entry; (entry = readdir(folder));)
            if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0 &&
                !json_object_get(named, entry->d_name))
                delete_tree(pool_print(&memory, "%s/%s", inputs, entry->d_name), &err);
    if (*err.message)
        fprintf(stderr, "clmhost: %s\n", err.message);
    if (folder)
        closedir(folder);
    json_decref(named);
    pool_free(&memory);
}
