/* The body of a request for a new job. Only its form is checked here; its meaning needs the plugin,
 * and so a child. */
#pragma once

#include "base/error.h"
#include "base/pool.h"

#include <jansson.h>

/* An object whose members are all known and of the right types, or null. */
json_t *submission_parse(const char *body, size_t size, error *err);

/* The INI file's name and the overrides, cut to a length that suits a list. */
const char *submission_label(const json_t *submission, pool *memory);
