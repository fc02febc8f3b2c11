/* Which fields of an atom's line are its position. Each function gives that of x, from 0. */
#pragma once

#include "xyz_line.h"

#define UNKNOWN_COLUMN SIZE_MAX

/* What follows a key such as "pbc=" and its opening quote in extended XYZ's comment, or NULL. */
const char *comment_value(span comment, const char *key);

/* Where extended XYZ's Properties=name:type:width:... puts a property, such as "pos:R:3". */
size_t property_column(span comment, const char *property);

/* What the line above the atoms says: extended XYZ's Properties, or names such as "id type x y z".
 * `atom` is at the first atom. */
size_t declared_column(const reader *above, const reader *atom);

/* The positions follow a symbol or an atomic number, a serial number and a symbol, or nothing. */
size_t guess_column(const reader *r);

/* The guess, checked against the `atoms` lines from `r`'s on. Refuses the file, and gives
 * UNKNOWN_COLUMN, if the first number there could be a charge or a type as well as x. */
size_t checked_column(const reader *r, size_t atoms);
