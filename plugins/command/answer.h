/* The numbers at the end of what a program has printed. */
#pragma once

#include "reply.h"

#include <stddef.h>

/* Reads the last `count` numbers of the text, which it overwrites. A label may stand before them.
 * Whatever could be meant in two ways is refused. `question` is what the program was given, which
 * it may repeat. `meaning` says what several numbers are. The locale must be "C". */
bool answer_read(char *text, const char *question, double *values, size_t count,
                 const char *meaning, reply *r);
