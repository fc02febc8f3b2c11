#include "lookup.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool lookup_file(const char *folder, const char *name, char path[PATH_MAX])
{
    const char *home = getenv("HOME");
    if (home && strncmp(name, "~/", 2) == 0) {
        folder = home;
        name += 2;
    }
    while (strncmp(name, "./", 2) == 0)
        name += 2;
    const int length = *name == '/' ? snprintf(path, PATH_MAX, "%s", name)
                                    : snprintf(path, PATH_MAX, "%s/%s", folder, name);
    return length < PATH_MAX && access(path, F_OK) == 0;
}

bool lookup_is_plain_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static bool can_run(const char *path)
{
    return lookup_is_plain_file(path) && access(path, X_OK) == 0;
}

static bool search_path(const char *name, char path[PATH_MAX])
{
    const char *listed = getenv("PATH");
    for (const char *rest = listed ? listed : "/usr/local/bin:/usr/bin:/bin"; *rest;) {
        const int length = (int)strcspn(rest, ":");
        char entry[PATH_MAX], folder[PATH_MAX];
        snprintf(entry, sizeof entry, "%.*s", length, rest);
        if (realpath(entry, folder) && lookup_file(folder, name, path) && can_run(path))
            return true;
        rest += length + (rest[length] == ':');
    }
    return false;
}

bool lookup_program(const clm_setup *setup, const char *option, const char *folder,
                    const char *name, char path[PATH_MAX])
{
    const bool bare = !strchr(name, '/');
    if (bare && search_path(name, path))
        return true;
    if (lookup_file(folder, name, path))
        return can_run(path) ||
               setup->fail(setup, option, "%s cannot be run: %s", path,
                           lookup_is_plain_file(path)
                               ? "give it `chmod +x`, or write its interpreter before it"
                               : "it is not a file");
    if (strchr(name, '='))
        return setup->fail(setup, option, "\"%s\" is no program; to set a variable, write env %s",
                           name, name);
    return bare ? setup->fail(setup, option, "there is no program \"%s\" on PATH or in %s", name,
                              folder)
                : setup->fail(setup, option, "there is no program %s", path);
}
