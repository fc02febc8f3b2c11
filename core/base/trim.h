/* White space around a piece of text. */
#pragma once

#include <stddef.h>

/* Narrows a span of UTF-8 to leave out white space at both ends, no-break spaces included. */
void text_trim(const char **start, size_t *length);
