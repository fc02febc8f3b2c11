/* The hooks of clm_identity. */
#pragma once

/* Whether a and b differ only by a shift, a rotation, a reflection or the numbering of atoms. */
int cluster_same(void *self, const double *a, const double *b);

/* Whether x is in one piece, with no atom inside another. */
int cluster_valid(void *self, const double *x);
