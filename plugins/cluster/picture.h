/* The best cluster as balls and sticks, for the report. */
#pragma once

#include "material.h"

#include <clm/plugin.h>

/* Like atoms are coloured by their number of neighbours, and named ones by their element. */
void draw_atoms(const material *m, const double *x, clm_canvas *canvas);
