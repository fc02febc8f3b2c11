/* An atom as an XYZ file has it. */
#pragma once

#include "roster.h"

typedef struct xyz_atom {
    double place[3];
    char name[NAME_SIZE];  /* empty if it has none; an atomic number has become a symbol */
    char label[NAME_SIZE]; /* from the column kind, where the name only stands in for it */
    size_t line;
    bool fixed; /* as ASE marks it, in the column move_mask */
} xyz_atom;
