/* A run and its folder: starting or resuming there, and saving as it goes. */
#pragma once

#include "run/checkpoint.h"
#include "run/outcome.h"
#include "search/search.h"

/* What to do if the folder holds an earlier run. */
typedef enum earlier_run { EARLIER_REFUSE, EARLIER_RESUME, EARLIER_OVERWRITE } earlier_run;

typedef struct archive {
    task *task;
    folder folder;
    checkpoint_label label;
    bool resumed;
} archive;

/* A request that names no plugin and no INI file gets the settings of the run in that folder. */
void archive_complete_request(task_request *request, const char *run_folder, pool *memory);

/* Takes the folder and returns the task's run: restored from the checkpoint, whose seed then
 * replaces a drawn one, or else fresh. On a failure it has changed no earlier file, and there is
 * nothing to close. */
search *archive_open(archive *a, task *t, const char *path, earlier_run earlier, error *err);

bool archive_save_state(const archive *a, const search *r, error *err);

void archive_close(archive *a);
