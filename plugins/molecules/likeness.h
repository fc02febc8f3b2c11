/* The hooks of clm_identity, for molecules. */
#pragma once

/* Whether the atoms of a and b differ only by a shift, a rotation, a reflection or their numbering.
 */
int droplet_same(void *self, const double *a, const double *b);

/* Whether x is in one piece, with no molecule inside another. */
int droplet_valid(void *self, const double *x);
