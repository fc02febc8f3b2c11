/* What a report shows, read from a run's folder. No plugin is loaded. */
#pragma once

#include "run/folder.h"

#include <jansson.h>

/* An object of bounded size, which the page's scripts get as it is:
 *   state     "running", "killed" (it ended without a last save), "stopped" or "finished"
 *   folder    its absolute path
 *   result    result.json, or null. The seed is text, only the start of `x` is there, and a minimum
 *             has for its `x` the `text` of its energy and whether that is the `lowest`
 *   pictures  pictures.json, or null
 *   settings, trace, ring   the text of those files, or null
 * NULL if the folder holds no run, or a file is damaged. */
json_t *facts_read(const folder *f, error *err);
