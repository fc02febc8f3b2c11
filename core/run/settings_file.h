/* SETTINGS_FILE: the settings in force, from which a run is resumed or repeated. */
#pragma once

#include "problem/task.h"
#include "run/folder.h"

void settings_write(const task *t, FILE *out);
bool settings_save(const task *t, const folder *f, bool durable, error *err);
