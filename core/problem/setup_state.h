/* What stands behind a clm_setup, for the services that it offers. */
#pragma once

#include "base/random.h"
#include "config/config.h"

typedef struct dependency {
    const struct dependency *next;
    const char *path;
} dependency;

/* What the host's services keep for all instances. Starts as {0}. */
typedef struct services {
    struct table_shelf *tables;
    void *data;                     /* of a table in the caller's memory */
    const dependency *dependencies; /* the files that the plugin has named as part of its energy */
    const char *starts; /* a file of points that is read in place of the prior's, or NULL */
} services;

typedef struct lent_stream {
    rng stream;
    rng_handle handle;
} lent_stream;

typedef struct setup {
    clm_setup face;
    config *config;
    const char *section; /* that holds the options */
    size_t stage;        /* whose overrides apply, or 0 */
    const char *owner;   /* the file's name, for messages */
    services *shared;
    error *err;
    bool failed;       /* `err` says why */
    lent_stream spare; /* for when memory has run out, since a plugin expects no NULL */
} setup;

/* What clm_warnings.warn does. */
void setup_warn(const clm_setup *face, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
