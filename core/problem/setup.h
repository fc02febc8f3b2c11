/* The host's side of clm_setup: what a plugin's or a prior's `create` is given. */
#pragma once

#include "base/random.h"
#include "config/config.h"
#include "problem/table_service.h"

typedef struct dependency {
    const struct dependency *next;
    const char *path;
} dependency;

/* What the host's services keep for all instances. Starts as {0}. */
typedef struct services {
    table_shelf *tables;
    void *data;                     /* of a table in the caller's memory */
    const dependency *dependencies; /* the files that the plugin has named as part of its energy */
    const char *starts; /* a file of points that is read in place of the prior's, or NULL */
} services;

/* After the last `destroy`. */
void services_free(services *shared);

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

/* A copy of `model` with its functions filled in, which lasts as long as the configuration. NULL if
 * out of memory, and the model's error then says so. */
setup *setup_create(const setup *model, void *first);

/* What clm_warnings.warn does. */
void setup_warn(const clm_setup *face, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Whether `create`, which gave `instance`, succeeded. If not, the setup's error says why. */
bool setup_succeeded(setup *s, const void *instance);
