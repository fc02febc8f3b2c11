/* All that is told of a run: the search's result, and what the plugin and the host add to it. */
#pragma once

#include "problem/task.h"
#include "run/folder.h"
#include "search/result.h"

#define MAX_FIGURES 256
#define LONGEST_FIGURE_NAME 80
#define LONGEST_HEADLINE 300
#define MAX_OUTCOME_WARNINGS (MAX_NOTES + MAX_WARNINGS)

typedef struct figure {
    char name[3 * LONGEST_FIGURE_NAME + 1]; /* UTF-8 */
    double value;
} figure;

typedef struct outcome {
    task *task;
    result result;
    char headline[3 * LONGEST_HEADLINE + 1]; /* the plugin's, in UTF-8; may be empty */
    bool searched;                           /* false if the plugin has no use for the point */
    figure figures[MAX_FIGURES];
    size_t figure_count;
    const char *warnings[MAX_OUTCOME_WARNINGS];
    size_t warning_count;
} outcome;

/* Lasts as long as what `found` points to. */
void outcome_init(outcome *o, task *t, const result *found);

/* The result as a plugin's hooks take it. Returns memory to free afterwards, or NULL if there is
 * none. */
void *outcome_for_plugin(const outcome *o, clm_outcome *told);

/* Asks the plugin for its figures and, unless `f` is NULL, its files. Fails if one of those could
 * not be written; the figures are there all the same. */
bool outcome_ask_plugin(outcome *o, const folder *f, error *err);

/* "target", "converged" and so on; "running" for a run that has not ended. */
const char *status_name(run_status status);
