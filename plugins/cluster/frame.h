/* From the frames of an XYZ file to a cluster's points. */
#pragma once

#include <clm/plugin.h>

/* The hook of clm_input. Atoms may come in any order; each goes to the next place of its kind. */
int cluster_read(void *self, const char *path, const char *text, clm_points *points);
