/* A command line as a list of words. No shell is involved: quotes join words, and that is all. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Starts as {0}. */
typedef struct words {
    char **list; /* ends with NULL */
    size_t count;
} words;

/* Adds a copy. False if out of memory. */
bool words_add(words *w, const char *word);

/* Adds the words of the text, which blanks separate unless they are quoted or follow a backslash.
 * Returns NULL, or what is wrong with the text. */
const char *words_split(words *w, const char *text);

void words_free(words *w);
