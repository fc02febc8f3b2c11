#include "problem/library.h"

#include "base/path.h"
#include "problem/misfit.h"

#include <dlfcn.h>
#include <ltdl.h>
#include <pthread.h>
#include <string.h>

static const char undefined_mark[] = "undefined symbol: ";

/* libltdl's state is the process's, and has no lock of its own. */
static pthread_mutex_t ltdl_lock = PTHREAD_MUTEX_INITIALIZER;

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
        const char *missing = strstr(cause, undefined_mark);
        if (missing)
            misfit_explain_symbol(path, missing + strlen(undefined_mark), err);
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

bool library_is_python(const char *name) { return path_has_suffix(name, ".py"); }

/* command.so has a second table for these, which finds the file under the key "plugin". */
static bool open_python(library *l, const char *path, error *err)
{
    pool memory = {0};
    places list = {0};
    places_add_for_plugins(&list, &memory);
    const char *runner = places_find(&list, &memory, "command.so", ".so", err);
    const bool opened = runner && library_open(l, runner, err);
    l->path = path;
    if (opened && !(l->plugin = l->python))
        fail(err, "%s is not the one that comes with clmhost", runner);
    pool_free(&memory);
    return (opened && l->plugin) || fail(err, "a Python file needs command.so: %s", err->message);
}

bool library_open(library *l, const char *path, error *err)
{
    *l = (library){.path = path};
    if (library_is_python(path))
        return open_python(l, path, err);
    if (!misfit_check_file(path, err))
        return false;
    pthread_mutex_lock(&ltdl_lock);
    if ((l->handle = load(path, err))) {
        l->plugin = lt_dlsym(l->handle, "clm_plugin_entry");
        l->prior = lt_dlsym(l->handle, "clm_prior_entry");
        l->python = lt_dlsym(l->handle, "clm_python_entry");
    }
    pthread_mutex_unlock(&ltdl_lock);
    if (!l->handle)
        return false;
    if (!l->plugin && !l->prior)
        return fail(err,
                    "%s is not a plugin: it lacks the symbol clm_plugin_entry, which CLM_PLUGIN "
                    "defines in a C or C++ file; Fortran routines need such a file, and bind(c)",
                    path);
    return (!l->plugin || check_version(path, l->plugin->abi_version, err)) &&
           (!l->prior || check_version(path, l->prior->abi_version, err));
}

bool library_adopt(library *l, const clm_plugin *table, error *err)
{
    *l = (library){.path = "the table", .plugin = table};
    if (!check_version(l->path, table->abi_version, err) || !library_check_plugin(l, err))
        return false;
    l->path = table->name;
    return true;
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
        pthread_mutex_lock(&ltdl_lock);
        lt_dlclose(l->handle);
        lt_dlexit();
        pthread_mutex_unlock(&ltdl_lock);
    }
    *l = (library){0};
}
