/* The best cluster as balls and sticks, for the report. */
#pragma once

#include <clm/plugin.h>

void cluster_draw(void *self, const clm_outcome *outcome, clm_canvas *canvas);
