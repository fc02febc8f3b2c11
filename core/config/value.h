/* One key's value: parsed, checked, and aware of where it came from. */
#pragma once

#include "config/ini.h"
#include "config/keys.h"

typedef struct value {
    struct value *next;
    const char *section, *name; /* as written back: "stage.1" and "problem.mu" for a stage's key */
    const key *key;
    const ini_entry *entry; /* NULL if the user left the key out */
    clm_value as;           /* `text` is NULL if the key is unset, and else in a standard form */
    uint64_t whole;         /* a count or a set of choices, exactly */
} value;

/* Whether it is the path of a file or folder, and not one of the words that may stand for one. */
bool value_names_file(const value *v);

/* Whether the entry says "none", and means by it neither a choice nor, in quotes, a text. */
bool value_says_none(const value *v);

/* Fills `as` and `whole` from the entry, or else from the key's default. If there is no default,
 * an entry that says "none" is dropped. */
bool value_parse(value *v, pool *memory, error *err);

/* Fails, saying that the value is none of the key's choices. */
bool value_refuse_choice(const value *v, pool *memory, error *err);

/* What a key takes, in words: "a whole number from 1 to 256". */
const char *key_form(const key *k, pool *memory);

/* Checks that a per-variable value is unset, one number, or one for each variable. */
bool value_fits(const value *v, size_t dimension, error *err);

/* Its number for that variable. */
double value_at(const value *v, size_t variable, double if_unset);
