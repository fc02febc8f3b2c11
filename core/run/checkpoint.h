/* The checkpoint file: a run's named fields, and what it takes to know the run again.
 * docs/architecture.md defines the format. */
#pragma once

#include "run/folder.h"
#include "search/search.h"

typedef struct checkpoint_label {
    uint64_t seed;
    uint64_t plugin_digest; /* of the plugin's file */
    const char *fingerprint;
} checkpoint_label;

/* Replaces the folder's checkpoint, or leaves it as it was. */
bool checkpoint_write(const folder *f, const checkpoint_label *label, const store *state,
                      error *err);

typedef struct saved_field {
    const char *name;
    uint64_t type, count;
    const void *data;
} saved_field;

/* A checkpoint that was read. Starts as {0}. */
typedef struct checkpoint {
    checkpoint_label label;
    const unsigned char *bytes;
    size_t size;
    uint64_t version;
    saved_field *fields;
    size_t field_count;
} checkpoint;

/* Maps the folder's checkpoint and checks its version, length and checksum. Close it after a
 * failure too. Messages here and below continue a sentence that begins with the file's name. */
bool checkpoint_open(checkpoint *c, const folder *f, error *err);

/* Fills a new search from the present version. After a failure the search is spoilt. */
bool checkpoint_restore(const checkpoint *c, search *r, error *err);

void checkpoint_close(checkpoint *c);
