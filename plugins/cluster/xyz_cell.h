/* The periodic cell of a frame in extended XYZ. */
#pragma once

#include "xyz_atom.h"
#include "xyz_line.h"

/* Where the cell's faces cut the atoms into pieces with a vacuum between them, joins these by
 * shifts of a cell vector. A slab or a crystal stays as it is in the directions that it fills. */
void xyz_make_whole(span comment, xyz_atom *atoms, size_t count);
