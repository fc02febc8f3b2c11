/* A table that has been read, and its cells. */
#pragma once

#include "base/error.h"
#include "table/form.h"

#include <stddef.h>
#include <stdint.h>

#define TABLE_MAX_BYTES ((size_t)1 << 32)
#define TABLE_MAX_CELLS ((size_t)1 << 28)
#define TABLE_MAX_WARNINGS 6

/* How many cells of a column hold what. The rest are numbers. */
typedef struct table_tally {
    uint32_t missing;
    uint32_t words;
    uint32_t spoilt; /* meant as numbers, but not to be read as such: 1e999, 5%, 1,234 */
} table_tally;

typedef struct table {
    size_t rows, columns; /* both at least 1 */
    double *values;       /* row after row; NaN where a cell holds no number */
    char **names;         /* one for each column, or NULL if there is no header */
    char **other_names;   /* the same from a second row that could be the header */
    table_tally *tallies;
    char *warnings[TABLE_MAX_WARNINGS]; /* of what may have been misread */
    size_t warning_count;

    char *source;
    size_t skipped;    /* columns of row labels to the left of the first one here */
    row_place *places; /* of each row in the text */
    layout form;
    row_reader cursor;
    char *own_text;
} table;

/* The text of a cell, until the next call. Quickest row by row. Both count from 0. */
const char *table_text(table *t, size_t row, size_t column);

/* The same for the row's label, if `skipped` is not 0. */
const char *table_label(table *t, size_t row);

/* True if more of the column's cells are words than are meant as numbers. */
bool table_is_text(const table *t, size_t column);
