#include "problem/library.h"

#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <ltdl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

/* The dynamic loader maps a file that was cut short, and dies of SIGBUS when it touches the end. */
static bool check_file(const char *path, error *err)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return fail(err, "%s: %s", path, strerror(errno));
    ElfW(Ehdr) header;
    struct stat status;
    const bool is_elf = fstat(fileno(file), &status) == 0 &&
                        fread(&header, sizeof header, 1, file) == 1 &&
                        memcmp(header.e_ident, ELFMAG, SELFMAG) == 0;
    fclose(file);
    if (!is_elf)
        return fail(err,
                    "%s is not a plugin: it is no shared object (build one with cc -shared -fPIC)",
                    path);
    if (header.e_ehsize == sizeof header &&
        header.e_shoff + (uint64_t)header.e_shnum * header.e_shentsize > (uint64_t)status.st_size)
        return fail(err, "%s is not a plugin: the file is cut short", path);
    return true;
}

/* libltdl says "file not found" for every fault, and lets a missing function pass until it is
 * called. So dlopen goes first. The code then stays mapped, since a plugin may leave threads or
 * exit handlers behind. */
static void *load(const char *path, error *err)
{
    void *probe = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    if (!probe) {
        const char *cause = dlerror();
        const size_t length = strlen(path);
        const bool repeats = strncmp(cause, path, length) == 0 && cause[length] == ':';
        fail(err, "%s cannot be loaded as a plugin: %s", path, cause + (repeats ? length + 2 : 0));
        return NULL;
    }
    const bool ready = lt_dlinit() == 0;
    lt_dlhandle handle = ready ? lt_dlopen(path) : NULL;
    if (!handle)
        fail(err, "%s cannot be loaded as a plugin: %s", path, lt_dlerror());
    if (!handle && ready)
        lt_dlexit();
    dlclose(probe);
    return handle;
}

static bool check_version(const char *path, uint32_t version, error *err)
{
    return version == CLM_ABI_VERSION ||
           fail(err, "%s was built for plugin ABI version %u, but this clmhost takes version %d",
                path, (unsigned)version, CLM_ABI_VERSION);
}

bool library_open(library *l, const char *path, error *err)
{
    *l = (library){.path = path};
    if (!check_file(path, err) || !(l->handle = load(path, err)))
        return false;
    l->plugin = lt_dlsym(l->handle, "clm_plugin_entry");
    l->prior = lt_dlsym(l->handle, "clm_prior_entry");
    if (!l->plugin && !l->prior)
        return fail(err,
                    "%s is not a plugin: it lacks the symbol clm_plugin_entry, which CLM_PLUGIN "
                    "defines",
                    path);
    return (!l->plugin || check_version(path, l->plugin->abi_version, err)) &&
           (!l->prior || check_version(path, l->prior->abi_version, err));
}

bool library_check_plugin(const library *l, error *err)
{
    if (!l->plugin)
        return fail(err, "%s is a prior, not a plugin; name it as \"kind\" in [prior]", l->path);
    if (!l->plugin->name)
        return fail(err, "%s has no \"name\" in its CLM_PLUGIN", l->path);
    const char *missing = !l->plugin->dimension ? "dimension"
                          : !l->plugin->energy  ? "energy"
                                                : NULL;
    return !missing || fail(err, "%s lacks the \"%s\" hook", l->path, missing);
}

bool library_check_prior(const library *l, error *err)
{
    if (!l->prior)
        return fail(err,
                    "%s is not a prior: it lacks the symbol clm_prior_entry, which CLM_PRIOR "
                    "defines",
                    l->path);
    if (!l->prior->name)
        return fail(err, "%s has no \"name\" in its CLM_PRIOR", l->path);
    return l->prior->draw || fail(err, "%s lacks the \"draw\" hook", l->path);
}

void library_close(library *l)
{
    if (l->handle) {
        lt_dlclose(l->handle);
        lt_dlexit();
    }
    *l = (library){0};
}
