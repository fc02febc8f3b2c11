/* Tables of numbers as people save them: the one reader, for the host and for plugins.
 * docs/tables.md has the forms that it takes and refuses. */
#pragma once

#include "base/error.h"

#include <stddef.h>

#define TABLE_MAX_BYTES ((size_t)1 << 32)
#define TABLE_MAX_CELLS ((size_t)1 << 28)
#define TABLE_MAX_COLUMNS ((size_t)10000000)

typedef struct table {
    size_t rows, columns; /* both at least 1 */
    double *values;       /* row after row; NaN where a cell holds no number */
    char **names;         /* one for each column, or NULL if there is no header */

    /* For messages. */
    char *source;
    size_t skipped;      /* columns of the file to the left of the first one here */
    size_t lower_header; /* the header's row if one above it could be the header too, or 0 */
    struct table_fault **faults; /* the first cell of each column that holds no number */
} table;

/* Reads a table whose every cell is a finite number. Messages begin with the path, and name the
 * row and the column. After a failure there is nothing to free. */
bool table_read(const char *path, table *t, error *err);

/* The same from text that text_read or text_decode gave. Messages begin with `name`. */
bool table_parse(const char *name, const char *text, table *t, error *err);

/* As table_parse, but any cell may be empty or text. Check each column before using it. */
bool table_parse_mixed(const char *name, const char *text, table *t, error *err);

/* Fails, naming the cell, unless the column holds only numbers. Columns count from 0. */
bool table_check_column(const table *t, size_t column, error *err);

/* The column that a user means by a name in any letter case, or by a number from 1. */
bool table_find_column(const table *t, const char *label, size_t *column, error *err);

void table_free(table *t);
