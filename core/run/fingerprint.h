/* What makes two runs the same search, so that one may continue from the other's checkpoint. */
#pragma once

#include "problem/task.h"

/* One "name = value" line for the plugin, the dimension, the bounds and each setting that may not
 * change on a resume. A file stands for its contents, so a folder of inputs can be moved. The text
 * lasts as long as the task. NULL if a file cannot be read. */
const char *fingerprint_make(task *t, error *err);

/* Fails with the first difference between a checkpoint's fingerprint and this task's. */
bool fingerprint_match(task *t, const char *saved, const char *current, error *err);

/* A checksum of the plugin's file, and of those that it has named as part of its energy. */
bool fingerprint_plugin(const task *t, uint64_t *digest, error *err);
