/* Text files as people save them, and the numbers in them. */
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

/* All of a file or pipe, with a NUL after it. The caller frees it. Refuses a folder, and anything
 * of more than `limit` bytes. Every message begins with the path. */
char *text_read_bytes(const char *path, size_t limit, size_t *size, error *err);

/* A NUL-terminated copy of the bytes as UTF-8 with \n line ends and no byte-order mark. The caller
 * frees it. Takes UTF-8, UTF-16 and UTF-32 with or without a mark, and reads what is none of these
 * as Windows-1252. Refuses binary data. Messages begin with `name`. `length` may be NULL. */
char *text_decode(const char *name, const void *bytes, size_t size, size_t *length, error *err);

/* text_read_bytes, then text_decode. */
char *text_read(const char *path, size_t limit, size_t *length, error *err);

/* Narrows a span of UTF-8 to leave out white space at both ends, no-break spaces included. */
void text_trim(const char **start, size_t *length);

/* True if the whole span, white space aside, is one finite decimal number, in any locale. Takes
 * Fortran's 1d-3 and the typographic minus sign too; no hexadecimal, "nan" or "inf". */
bool text_to_real(const char *start, size_t length, double *value);

/* The same for a whole number from 0 to 2^64 - 1, read exactly: 12, 012, 1e6, 2.5e3 or 12.0. */
bool text_to_count(const char *start, size_t length, uint64_t *value);

#define REAL_TEXT_SIZE 32
/* Writes the first of 15, 16 and 17 digits that reads back as `value`, in any locale, or "nan",
 * "inf" or "-inf". Returns `text`. */
const char *text_from_real(double value, char text[REAL_TEXT_SIZE]);
