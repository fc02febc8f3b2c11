/* A task: the settings and the loaded problem that a request describes. */
#pragma once

#include "problem/library.h"
#include "problem/prior.h"
#include "problem/setup.h"

#define MAX_OVERRIDES 1024

/* What the user asked for. Any pointer may be NULL. Nothing in it need outlive task_configure. */
typedef struct task_request {
    const char *conf; /* an INI file to look for; with `conf_text`, only its name in messages */
    const char *conf_text;
    size_t conf_size;
    /* Where paths start in `conf_text`, and in overrides; else in the current folder. */
    const char *conf_folder, *folder;

    const char *plugin, *seed, *threads;  /* as typed after --plugin, --seed and --threads */
    const char *overrides[MAX_OVERRIDES]; /* each as typed after --set */
    size_t override_count;

    /* If given, the plugin is this table and no file, and `data` is as in clm_from_table. Both must
     * outlive the task. */
    const clm_plugin *table;
    void *data;
    bool from_library; /* so messages name no option of the command line */

    /* If given, a list that ends with NULL: plugins and priors are bare names in these folders. */
    const char *const *plugin_folders;
    bool allow_commands; /* with such folders: jobs may run programs and Python files */

    const char *missing_plugin_cause; /* as in `config` */
    /* Notes on the settings from which these were written; the first NULL ends them. */
    const char *notes[MAX_NOTES];
} task_request;

typedef struct task {
    config config;
    settings settings;
    library plugin, prior_library;
    problem problem; /* after task_instantiate */
    bool from_library;

    const double *written_bounds; /* see bounds_make */
    prior prior;
    services shared;
    pool memory;
} task;

/* Reads and checks the configuration, and loads the plugin, but calls none of its hooks. */
task *task_configure(const task_request *request, error *err);

/* Makes the instances, the bounds and the prior. */
bool task_instantiate(task *t, error *err);

/* Both steps. */
task *task_load(const task_request *request, error *err);

void task_destroy(task *t);

/* The bytes of the INI file that --conf `name` means; the caller frees them. Sets `folder` to where
 * its paths start, unless it is a pipe. */
char *task_read_conf(const char *name, pool *memory, size_t *size, const char **folder, error *err);

/* The file of the plugin that a request names, whatever is wrong with its other keys. */
const char *task_find_plugin(const task_request *request, pool *memory, error *err);

/* The file that the name of a plugin or a prior means. A path starts from `folder`, which may be
 * NULL; a bare name is looked for there, in the current folder, and then in the usual places. */
const char *task_find_library(const char *name, const char *folder, pool *memory, error *err);
