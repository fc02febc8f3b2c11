/* The best cluster of molecules as balls and sticks, for the report. */
#pragma once

#include <clm/plugin.h>

void droplet_draw(void *self, const clm_outcome *outcome, clm_canvas *canvas);
