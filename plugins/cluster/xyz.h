/* Clusters as XYZ files. */
#pragma once

#include <clm/plugin.h>

/* The hook of clm_output: best.xyz and minima.xyz, in extended XYZ. */
void xyz_write(void *self, const clm_outcome *outcome, clm_sink *sink);

/* The hook of clm_input: each frame of an XYZ file is a point. Also reads a bare list of atoms, one
 * to a line, as the Cambridge Cluster Database and GMIN keep them. */
int xyz_read(void *self, const char *path, const char *text, clm_points *points);
