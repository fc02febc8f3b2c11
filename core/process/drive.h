/* A whole run, from a request to its printed and saved result. For the command line, and for any
 * other process that exists to do one run: it takes over signals and standard output. */
#pragma once

#include "run/run.h"

enum exit_status { EXIT_OK, EXIT_FAILED, EXIT_BAD_INPUT, EXIT_SIGNALLED = 128 };

typedef struct drive_options {
    run_options run;
    bool json;  /* the result as JSON, and not as a summary */
    bool quiet; /* only errors on standard error */
    /* If given, sees the run at its start, several times a second, and once its result is saved.
     * While a call of the plugin holds the run up, another thread shows it result_counts (probe.h),
     * with `saved` once a stop has put the best point into result.json. No two calls overlap. */
    void (*watcher)(const result *so_far, bool saved);
    /* If given, may add workers to the loaded task, or refuse it, before the folder is touched. */
    bool (*enlist)(void *enlisting, task *t, error *err);
    void *enlisting;
} drive_options;

/* Returns the process's exit status, having said why on standard error if it is 1 or 2. */
int drive(const task_request *request, const drive_options *options);
