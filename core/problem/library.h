/* Loading a shared object that holds a plugin or a prior. Not thread-safe. */
#pragma once

#include "base/error.h"

#include <clm/plugin.h>

/* Starts as {0}. */
typedef struct library {
    const char *path; /* absolute */
    void *handle;
    /* The tables that it exports, each of our ABI version. One may be NULL. */
    const clm_plugin *plugin;
    const clm_prior *prior;
} library;

/* `path` must outlive the library. Close it after a failure too. */
bool library_open(library *l, const char *path, error *err);

/* Whether it holds a plugin, or a prior, with every hook that is always needed. */
bool library_check_plugin(const library *l, error *err);
bool library_check_prior(const library *l, error *err);

void library_close(library *l);
