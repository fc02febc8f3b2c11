/* The outcome of a run in one sentence. */
#pragma once

#include "base/pool.h"

#include <jansson.h>

/* From what facts_read gave. */
const char *facts_sentence(const json_t *facts, pool *memory);
