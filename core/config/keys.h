/* Every INI key, declared once. Parsing, checking, `describe` and the reference page read this. */
#pragma once

#include <clm/plugin.h>

#include <stdbool.h>

/* The first eight are the SDK's option types. */
typedef enum key_type {
    KEY_INTEGER = CLM_INTEGER,
    KEY_REAL = CLM_REAL,
    KEY_REALS = CLM_REALS,
    KEY_BOOLEAN = CLM_BOOLEAN,
    KEY_TEXT = CLM_TEXT,
    KEY_CHOICE = CLM_CHOICE,
    KEY_FILE = CLM_FILE,
    KEY_FOLDER = CLM_FOLDER,
    KEY_COUNT,   /* exact up to 2^64 - 1 */
    KEY_BOUNDS,  /* as KEY_REALS, and inf or -inf */
    KEY_CHOICES, /* a list; choice i sets bit i */
    KEY_PATH,    /* a file or a folder */
    KEY_LIBRARY  /* a shared object, or one of `choices`; the loader checks it */
} key_type;

typedef struct key {
    const char *section, *name;
    key_type type;
    const char *fallback; /* the default as it would be typed, or NULL */
    const char *help;
    const char *unset; /* with no fallback: what leaving the key out means */
    double min, max;   /* both 0 for any */
    bool above_min;    /* min itself is refused */
    const char *choices;
    const char *kinds; /* in [prior]: the kinds that take the key */
    bool resumable;    /* may differ when a run is resumed */

    /* The member that takes the value: of phase_settings for [clm], else of settings. */
    size_t offset, size;
} key;

/* In the order of the reference page; ends with a NULL name. */
extern const key all_keys[];

/* A plugin's option as a key of that section. */
key key_from_option(const char *section, const clm_option *option);

/* The position of a word in "a|b|c", in any letter case, or -1. */
int choice_index(const char *choices, const char *word, size_t length);
