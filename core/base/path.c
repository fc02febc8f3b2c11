#include "base/path.h"

#include "base/install.h"
#include "base/text.h"

#include <dirent.h>
#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

const char *path_absolute(pool *memory, const char *folder, const char *path)
{
    const char *home = getenv("HOME");
    if (home && strncmp(path, "~/", 2) == 0)
        return pool_print(memory, "%s%s", home, path + 1);
    if (path[0] == '/')
        return pool_print(memory, "%s", path);
    char current[PATH_MAX];
    if (folder)
        folder = path_absolute(memory, NULL, folder);
    else
        folder = getcwd(current, sizeof current) ? current : ".";
    while (strncmp(path, "./", 2) == 0)
        path += 1 + strspn(path + 1, "/");
    if (!*path || strcmp(path, ".") == 0)
        return pool_print(memory, "%s", folder);
    return pool_print(memory, "%s%s%s", folder, path_has_suffix(folder, "/") ? "" : "/", path);
}

/* The entry of the folder that reads as `name` once decoded, or else `name`. */
static const char *stored_name(pool *memory, const char *folder, const char *name)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return name;
    const char *found = name;
    for (const struct dirent *entry; found == name && (entry = readdir(listing));) {
        error ignored;
        char *decoded = text_decode("", entry->d_name, strlen(entry->d_name), NULL, &ignored);
        if (decoded && strcmp(decoded, name) == 0)
            found = pool_print(memory, "%s", entry->d_name);
        free(decoded);
    }
    closedir(listing);
    return found;
}

static bool is_ascii(const char *text)
{
    while (*text && (unsigned char)*text < 0x80)
        text++;
    return !*text;
}

const char *path_as_stored(pool *memory, const char *path)
{
    if (is_ascii(path) || path_exists(path))
        return path;
    const char *folder = path_as_stored(memory, path_folder(memory, path));
    const char *same_name = path_absolute(memory, folder, path_name(path));
    if (path_exists(same_name))
        return same_name;
    const char *other = path_absolute(memory, folder, stored_name(memory, folder, path_name(path)));
    return path_exists(other) ? other : path;
}

const char *path_folder(pool *memory, const char *path)
{
    const char *whole = path_absolute(memory, NULL, path);
    const int length = (int)(path_name(whole) - whole);
    return pool_print(memory, "%.*s", length > 1 ? length - 1 : length, whole);
}

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool path_exists(const char *path) { return access(path, F_OK) == 0; }

bool path_is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool path_has_suffix(const char *path, const char *suffix)
{
    const size_t length = strlen(path), tail = strlen(suffix);
    return length >= tail && strcmp(path + length - tail, suffix) == 0;
}

void places_add(places *list, pool *memory, const char *folder)
{
    folder = path_absolute(memory, NULL, folder);
    const char **grown = pool_take(memory, list->count + 1, sizeof *grown);
    if (!grown)
        return;
    for (size_t i = 0; i < list->count; i++) {
        if (strcmp(list->folders[i], folder) == 0)
            return;
        grown[i] = list->folders[i];
    }
    grown[list->count++] = folder;
    list->folders = grown;
}

static void add_subfolders(places *list, pool *memory, const char *folder)
{
    struct dirent **names = NULL;
    const int count = scandir(folder, &names, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        const char *inner = path_absolute(memory, folder, names[i]->d_name);
        if (!strchr(names[i]->d_name, '.') && path_is_folder(inner))
            places_add(list, memory, inner);
        free(names[i]);
    }
    free(names);
}

/* The folder of the file that holds this code: a program, the library, or Python's module. */
static const char *own_folder(pool *memory)
{
    static const char here = 0;
    Dl_info found;
    struct link_map *file = NULL;
    const bool shared = dladdr1(&here, &found, (void **)&file, RTLD_DL_LINKMAP) && *file->l_name;
    char path[PATH_MAX] = "";
    const bool known = shared ? realpath(file->l_name, path) != NULL
                              : readlink("/proc/self/exe", path, sizeof path - 1) > 0;
    return known ? path_folder(memory, path) : INSTALL_PREFIX "/" INSTALL_BIN_DIR;
}

/* A build folder has plugins/ and conf/ in it, and so has the Python package from a wheel. */
static bool holds_all(pool *memory, const char *home)
{
    return path_exists(path_absolute(memory, home, "core/base/install.h")) ||
           (path_exists(path_absolute(memory, home, "__init__.py")) &&
            path_exists(path_absolute(memory, home, "plugins")));
}

/* Relative to this code, so that an installed tree can be moved. */
static const char *own_prefix(pool *memory, const char *home)
{
    static const char *const folders[] = {"/" INSTALL_BIN_DIR, "/" INSTALL_LIB_DIR,
                                          "/" INSTALL_PACKAGE_DIR};
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++)
        if (path_has_suffix(home, folders[i]))
            return pool_print(memory, "%.*s/", (int)(strlen(home) - strlen(folders[i])), home);
    return INSTALL_PREFIX;
}

/* Adds the usual places. Returns the last if it is in a build folder, and else NULL. */
static const char *add_usual(places *list, pool *memory, const char *variable, const char *built,
                             const char *installed)
{
    const char *listed = variable ? getenv(variable) : NULL;
    char *rest = pool_print(memory, "%s", listed ? listed : "");
    for (const char *folder; (folder = strsep(&rest, ":"));)
        if (*folder)
            places_add(list, memory, folder);

    const char *home = own_folder(memory);
    if (holds_all(memory, home)) {
        built = path_absolute(memory, home, built);
        places_add(list, memory, built);
        return built;
    }
    const char *beside = path_absolute(memory, own_prefix(memory, home), installed);
    places_add(list, memory,
               path_exists(beside) ? beside : path_absolute(memory, INSTALL_PREFIX, installed));
    return NULL;
}

void places_add_for_plugins(places *list, pool *memory)
{
    const char *built = add_usual(list, memory, "CLM_PLUGIN_PATH", "plugins", INSTALL_PLUGIN_DIR);
    if (built)
        add_subfolders(list, memory, built);
}

void places_add_for_conf(places *list, pool *memory)
{
    add_usual(list, memory, "CLM_CONF_PATH", "conf", INSTALL_CONF_DIR);
}

void places_add_for_programs(places *list, pool *memory)
{
    add_usual(list, memory, NULL, ".", INSTALL_PROGRAM_DIR);
}

void places_add_for_sdk(places *list, pool *memory)
{
    add_usual(list, memory, NULL, "sdk", INSTALL_SDK_DIR);
}

const char *path_of_module(pool *memory, const char *name)
{
    places list = {0};
    add_usual(&list, memory, NULL, "core/ranks", INSTALL_PLUGIN_DIR "/host");
    return path_absolute(memory, list.count ? list.folders[0] : NULL, name);
}

const char *places_find(const places *list, pool *memory, const char *name, const char *suffix,
                        error *err)
{
    const char *const names[] = {name, pool_print(memory, "%s%s", name, suffix)};
    const size_t forms = path_has_suffix(name, suffix) ? 1 : 2;
    for (size_t i = 0; i < list->count; i++)
        for (size_t form = forms; form-- > 0;) {
            const char *path =
                path_as_stored(memory, path_absolute(memory, list->folders[i], names[form]));
            if (path_exists(path) && !path_is_folder(path))
                return path;
        }
    fail(err, "cannot find \"%s\"; looked in", name);
    for (size_t i = 0; i < list->count; i++)
        fail(err, "%s%s %s", err->message, i ? "," : "", list->folders[i]);
    return NULL;
}
