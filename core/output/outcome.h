/* All that is told of a run: the search's result, and what the plugin and the host add to it. */
#pragma once

#include "output/folder.h"
#include "problem/task.h"
#include "search/result.h"

#define MAX_FIGURES 256
#define LONGEST_FIGURE_NAME 80
#define MAX_OUTCOME_WARNINGS (MAX_NOTES + MAX_WARNINGS)

typedef struct figure {
    char name[3 * LONGEST_FIGURE_NAME + 1]; /* UTF-8 */
    double value;
} figure;

typedef struct outcome {
    const task *task;
    result result;
    figure figures[MAX_FIGURES];
    size_t figure_count;
    const char *warnings[MAX_OUTCOME_WARNINGS];
    size_t warning_count;
} outcome;

/* Lasts as long as what `found` points to. */
void outcome_init(outcome *o, const task *t, const result *found);

/* The result as a plugin's hooks take it. Returns memory to free afterwards, or NULL if there is
 * none. */
void *outcome_for_plugin(const outcome *o, clm_outcome *told);

/* Asks the plugin for its figures and, unless `f` is NULL, its files. Fails if one of those could
 * not be written; the figures are there all the same. */
bool outcome_ask_plugin(outcome *o, const folder *f, error *err);

/* "target", "converged" and so on; "running" for a run that has not ended. */
const char *status_name(run_status status);

/* One JSON object on one line. False if out of memory. */
bool outcome_write_json(const outcome *o, FILE *out);

/* The plugin's pictures as JSON, which only an outcome that has them may be asked for. False if out
 * of memory. */
bool outcome_has_pictures(const outcome *o);
bool outcome_write_pictures(const outcome *o, FILE *out);

typedef struct summary_form {
    const char *saved_in; /* the folder that holds the result, or NULL */
    bool whole_point;     /* else a long point is cut short */
    size_t warnings_seen; /* so many of the first are only counted */
} summary_form;

/* A few lines for a person. */
void outcome_write_summary(const outcome *o, const summary_form *form, FILE *out);

/* Writes every file and, last, result.json. Goes on after a failure, and reports the last. Calls
 * outcome_ask_plugin. */
bool outcome_save(outcome *o, const folder *f, error *err);

/* For a run that goes on: only what a report needs, and without waiting for the disk. */
bool outcome_save_snapshot(const outcome *o, const folder *f, error *err);
