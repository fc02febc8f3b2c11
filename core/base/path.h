/* File names, and the places where a bare name is looked for. Strings come from the given pool. */
#pragma once

#include "base/error.h"
#include "base/pool.h"

/* `path` made absolute, starting from `folder`, or from the current one if that is NULL. A leading
 * "~/" is the home folder. Links are kept. */
const char *path_absolute(pool *memory, const char *folder, const char *path);

/* Text files are read as UTF-8, but a file's name may be in an older encoding. If the absolute
 * `path` does not exist, gives the one that does and reads the same, if there is one. Else `path`.
 */
const char *path_as_stored(pool *memory, const char *path);

/* The absolute folder that holds `path`. */
const char *path_folder(pool *memory, const char *path);

/* What follows the last slash. */
const char *path_name(const char *path);

bool path_exists(const char *path);
bool path_is_folder(const char *path);
bool path_has_suffix(const char *path, const char *suffix);

/* Absolute folders, in the order in which they are tried. Starts as {0}. */
typedef struct places {
    const char **folders;
    size_t count;
} places;

void places_add(places *list, pool *memory, const char *folder);

/* CLM_PLUGIN_PATH or CLM_CONF_PATH, then where the program was built or installed. */
void places_add_for_plugins(places *list, pool *memory);
void places_add_for_conf(places *list, pool *memory);

/* Where the programs are that only clmhost starts. */
void places_add_for_programs(places *list, pool *memory);

/* Where the SDK's folders template/ and include/ are. */
void places_add_for_sdk(places *list, pool *memory);

/* Where a part of the host that is loaded at run time was built or installed, if it was. */
const char *path_of_module(pool *memory, const char *name);

/* The first file called `name`, or else `name` with `suffix`. A miss lists the places tried. */
const char *places_find(const places *list, pool *memory, const char *name, const char *suffix,
                        error *err);
