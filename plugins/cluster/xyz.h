/* Clusters as XYZ files. */
#pragma once

#include <clm/plugin.h>

/* The hook of clm_output: best.xyz and minima.xyz, in extended XYZ. */
void xyz_write(void *self, const clm_outcome *outcome, clm_sink *sink);
