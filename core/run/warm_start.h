/* A warm start in place: a run whose starting points come from the folder that it writes to. It
 * will replace the files that they came from, so it keeps a copy, which its settings then name. */
#pragma once

#include "problem/task.h"
#include "run/folder.h"

/* For a new run, before the folder is cleared. Both do nothing if the points are from elsewhere. */
bool warm_start_keep(task *t, const folder *f, error *err);

/* For a resumed run: the copy, if there is one, replaces the points that the task has read. */
bool warm_start_recall(task *t, const folder *f, error *err);
