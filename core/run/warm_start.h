/* A warm start in place: a run whose starting points or other inputs come from the folder that it
 * writes to. It keeps a copy of those that it will replace, which its settings then name. */
#pragma once

#include "problem/task.h"
#include "run/folder.h"

/* For a new run, before the folder is cleared. Does nothing if the inputs are from elsewhere. */
bool warm_start_keep(task *t, const folder *f, error *err);

/* For a resumed run: the copy, if there is one, replaces the points that the task has read. */
bool warm_start_recall(task *t, const folder *f, error *err);

/* Before the folder's file of that name is written. If a file option names it, it becomes
 * given_NAME, in the saved settings too. */
bool warm_start_spare(task *t, const folder *f, const char *name, error *err);
