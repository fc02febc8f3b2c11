/* Finding the files that a user names. Programs run in another folder, so they get absolute paths.
 */
#pragma once

#include <clm/plugin.h>
#include <limits.h>
#include <stdbool.h>

/* Whether the name, which starts from `folder` or from "~/", exists. Links are kept. */
bool lookup_file(const char *folder, const char *name, char path[PATH_MAX]);

/* The program that a word of that option means: a path, a name on PATH, or else one in `folder`.
 * If there is none that can be run, `setup` is told why. */
bool lookup_program(const clm_setup *setup, const char *option, const char *folder,
                    const char *name, char path[PATH_MAX]);

bool lookup_is_plain_file(const char *path);
