/* From the atoms of an XYZ file to the molecules' centres and orientations. */
#pragma once

#include <clm/plugin.h>

/* The hook of clm_input. The file lists molecule after molecule; within one, atoms of different
 * elements may come in any order. */
int droplet_read(void *self, const char *path, const char *text, clm_points *points);
