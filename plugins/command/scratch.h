/* A worker's scratch folder, inside a private folder under $TMPDIR. */
#pragma once

#include "words.h"

#include <limits.h>

/* Each function that fails sets errno. */
typedef struct scratch {
    char root[PATH_MAX];
    char path[PATH_MAX + sizeof "/work"];
} scratch;

/* Where scratch folders are made. */
const char *scratch_home(void);

bool scratch_create(scratch *s);

/* Leaves nothing in it but a link to each of the files, so that no program can take what an earlier
 * one wrote for its own. */
bool scratch_renew(const scratch *s, const words *files);

void scratch_remove(const scratch *s);
