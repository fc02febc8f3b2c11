/* A configuration: the entries that the user gave, bound to declared keys and checked.
 *
 * Fill `entries` through ini.h, then call config_begin, which settles the plugin's and the prior's
 * names. Once those are loaded and their options known, config_finish does the rest. */
#pragma once

#include "config/settings.h"
#include "config/value.h"

#define MAX_NOTES 32

/* Starts as {.entries.memory = ...}. */
typedef struct config {
    ini entries;
    value *values; /* one for each declared key, and for each that a stage overrides */
    size_t stage_count;
    /* If given: why a plugin that was to be found elsewhere is missing, should none be named. */
    const char *missing_plugin_cause;
    /* Sentences about settings that are legal, but may not do what the user expects. */
    const char *notes[MAX_NOTES];
    size_t note_count;
} config;

bool config_begin(config *c, error *err);

/* Adds a plugin's or a prior's options, which may be NULL, to [problem] or [prior]. */
bool config_declare(config *c, const char *section, const clm_option *options, error *err);

bool config_finish(config *c, error *err);

/* NULL if there is no such key. A stage's keys are "polish", "clm.KEY" and "problem.KEY". */
const value *config_get(const config *c, const char *section, const char *name);

/* The value of a key of [clm] or [problem] under the overrides of a stage; 0 is no stage. */
const value *config_get_staged(const config *c, size_t stage, const char *section,
                               const char *name);

/* The first entry of [stage.N], or NULL. */
const ini_entry *config_stage_entry(const config *c, size_t stage);

/* Sets the text that config_write gives for a key: a seed that was drawn, or a plugin's path. */
void config_record(config *c, const char *section, const char *name, const char *text);

/* Unless it is there already. The sentence must last. */
void config_note(config *c, const char *sentence);

/* The settings in force, as an INI file that repeats the run from any folder. */
void config_write(const config *c, FILE *out);
