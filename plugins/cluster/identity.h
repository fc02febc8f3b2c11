/* The hooks of clm_identity. */
#pragma once

/* Whether a and b differ only by a shift, a rotation, a reflection or the numbering of like atoms.
 */
int cluster_same(void *self, const double *a, const double *b);

/* Whether x is in one piece, with no atom inside another. */
int cluster_valid(void *self, const double *x);

/* If x is no valid cluster only because its lengths are in another unit, the factor to divide them
 * by. Otherwise 0, as for a random gas, which no factor mends. */
double cluster_foreign_unit(void *self, const double *x);
