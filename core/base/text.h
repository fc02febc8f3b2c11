/* Text files as people save them, and the numbers in them. */
#pragma once

#include "base/error.h"
#include "base/number.h"
#include "base/trim.h"

/* All of a file or pipe, with a NUL after it. The caller frees it. Refuses a folder, and anything
 * of more than `limit` bytes. Every message begins with the path. */
char *text_read_bytes(const char *path, size_t limit, size_t *size, error *err);

/* A NUL-terminated copy of the bytes as UTF-8 with \n line ends and no byte-order mark. The caller
 * frees it. Takes UTF-8, UTF-16 and UTF-32 with or without a mark, and reads what is none of these
 * as Windows-1252. Refuses binary data. Messages begin with `name`. `length` may be NULL. */
char *text_decode(const char *name, const void *bytes, size_t size, size_t *length, error *err);

/* text_read_bytes, then text_decode. */
char *text_read(const char *path, size_t limit, size_t *length, error *err);
