/* Whether two sets of atoms differ only by a shift, a rotation, a reflection, or the numbering of
 * atoms of one kind. */
#pragma once

#include "roster.h"

/* `a` and `b` are the places of the moving atoms, and `bond` a usual distance between neighbours.
 * `room` holds four numbers for each atom of the roster. */
bool same_atoms(const roster *r, double bond, const double *a, const double *b, double *room);
