/* INI text and command-line overrides as a list of entries that remember where they came from. */
#pragma once

#include "base/error.h"
#include "base/pool.h"

#include <stdio.h>

#define INI_MAX_BYTES ((size_t)64 << 20)
#define INI_MAX_ENTRIES 4096

typedef struct ini_entry {
    struct ini_entry *next;
    const char *section; /* lower case */
    const char *key;     /* lower case; NULL for the line that opens a section */
    const char *value;   /* without quotes or comment */
    bool exact;          /* quoted, or from the command line: no ; or # in it begins a comment */
    const char *origin;  /* for messages: "lj38.ini:12" or "--set stop.rounds" */
    const char *folder;  /* where a relative path in the value starts */
    size_t layer;        /* 0 in the file; each override has the next number */
} ini_entry;

/* Starts as {.memory = ...}. */
typedef struct ini {
    pool *memory;
    ini_entry *first, *last;
    size_t count;
} ini;

/* Adds the entries of a file's bytes, in any encoding. `name` is for messages. */
bool ini_read(ini *list, const char *name, const char *folder, const void *bytes, size_t size,
              error *err);

/* Adds "SECTION.KEY=VALUE". `origin` names the option that gave it, or is NULL for --set. */
bool ini_override(ini *list, const char *origin, const char *folder, const char *assignment,
                  error *err);

/* The entry in force for a key, or NULL. */
const ini_entry *ini_find(const ini *list, const char *section, const char *key);

/* As `fail`, with the entry's origin in front if there is an entry. */
bool ini_fail(const ini_entry *entry, error *err, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Whether a value is the word that unsets a key. */
bool ini_is_none(const char *value, size_t length);

/* Writes one line that ini_read gives back as this key and value. */
void ini_write(FILE *out, const char *key, const char *value);
