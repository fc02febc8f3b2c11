/* Numbers as text, the same in every locale. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* True if the whole span, white space aside, is one finite decimal number, in any locale. Takes
 * Fortran's 1d-3 and the typographic minus sign too; no hexadecimal, "nan" or "inf". */
bool text_to_real(const char *start, size_t length, double *value);

/* The same for a whole number from 0 to 2^64 - 1, read exactly: 12, 012, 1e6, 2.5e3 or 12.0. */
bool text_to_count(const char *start, size_t length, uint64_t *value);

#define REAL_TEXT_SIZE 32
/* Writes the first of 15, 16 and 17 digits that reads back as `value`, in any locale, or "nan",
 * "inf" or "-inf". Returns `text`. */
const char *text_from_real(double value, char text[REAL_TEXT_SIZE]);
