/* Why a file cannot be loaded as a plugin, where the dynamic loader would mislead or crash. */
#pragma once

#include "base/error.h"

/* Fails unless the file is a whole shared object for this kind of processor. */
bool misfit_check_file(const char *path, error *err);

/* Adds to the message what the file itself tells of why it lacks that symbol, if anything. */
void misfit_explain_symbol(const char *path, const char *symbol, error *err);
