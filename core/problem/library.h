/* Loading a shared object that holds a plugin or a prior. */
#pragma once

#include "base/error.h"

#include <clm/plugin.h>

/* Starts as {0}. */
typedef struct library {
    const char *path; /* absolute; the name of a table that is in no file */
    void *handle;     /* NULL for such a table */
    /* The tables that it exports, each of our ABI version. One may be NULL. */
    const clm_plugin *plugin;
    const clm_prior *prior;
    const clm_plugin *python; /* of command.so only */
} library;

/* Whether a plugin of that name is a Python file, which library_open takes too. */
bool library_is_python(const char *name);

/* `path` must outlive the library. Close it after a failure too. */
bool library_open(library *l, const char *path, error *err);

/* A table in the caller's memory, checked as a plugin. */
bool library_adopt(library *l, const clm_plugin *table, error *err);

/* Whether it holds a plugin, or a prior, with every hook that is always needed. */
bool library_check_plugin(const library *l, error *err);
bool library_check_prior(const library *l, error *err);

void library_close(library *l);
