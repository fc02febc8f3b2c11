/* Regrows a part of a cluster whose molecules bond to at most four others, as water's do. The sites
 * of surface.h lie on triangles, which such molecules avoid. */
#pragma once

#include "workshop.h"

/* Takes away a few molecules, and puts each back where it makes the most bonds. Only the centres of
 * x change. */
void regrow_skeleton(workshop *w, clm_rng *rng, double *x);
