#include "scratch.h"

#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { OPEN_FOLDERS = 8 };

const char *scratch_home(void)
{
    const char *home = getenv("TMPDIR");
    return home && *home ? home : "/tmp";
}

bool scratch_create(scratch *s)
{
    static const char name[] = "/clmhost-XXXXXX";
    if (!realpath(scratch_home(), s->root))
        return false;
    errno = ENAMETOOLONG;
    if (strlen(s->root) + sizeof name > sizeof s->root)
        return false;
    memcpy(s->root + strlen(s->root), name, sizeof name);
    if (!mkdtemp(s->root))
        return false;
    snprintf(s->path, sizeof s->path, "%s/work", s->root);
    return true;
}

static int unlock_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)place;
    if (kind == FTW_D || kind == FTW_DNR)
        chmod(path, S_IRWXU);
    return 0;
}

static int delete_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

/* Follows no link and enters no other file system. */
static bool delete_tree(const char *path)
{
    const int manner = FTW_PHYS | FTW_MOUNT;
    if (rmdir(path) == 0 || errno == ENOENT ||
        nftw(path, delete_entry, OPEN_FOLDERS, manner | FTW_DEPTH) == 0)
        return true;
    nftw(path, unlock_entry, OPEN_FOLDERS, manner);
    return nftw(path, delete_entry, OPEN_FOLDERS, manner | FTW_DEPTH) == 0;
}

bool scratch_renew(const scratch *s, const words *files)
{
    if (!delete_tree(s->path) || mkdir(s->path, S_IRWXU) != 0)
        return false;
    for (size_t i = 0; i < files->count; i++) {
        char link[sizeof s->path + NAME_MAX + 1];
        snprintf(link, sizeof link, "%s%s", s->path, strrchr(files->list[i], '/'));
        if (symlink(files->list[i], link) != 0)
            return false;
    }
    return true;
}

void scratch_remove(const scratch *s) { delete_tree(s->root); }
