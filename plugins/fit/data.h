/* The columns that a model uses, and their complete rows. */
#pragma once

#include "scope.h"

#include <clm/plugin.h>

#define MAX_COLUMNS 1000

/* Starts as {0}. A column's node has its place in `used` as its index. */
typedef struct data {
    const clm_setup *setup;
    const clm_table *table;
    const clm_cells *cells;
    size_t used[MAX_COLUMNS], column_count;
    token recased[MAX_COLUMNS]; /* where a short name in another letter case was taken for it */
    size_t rows;
    size_t *origins; /* each row's place in the table; many rows are shuffled */
    bool shuffled;
    const double *columns[MAX_COLUMNS];
    double *values;
} data;

/* Reads the table, and lets the scope's formulas name its columns. False if the host has been told
 * of a failure, here and in the next. */
bool data_open(data *d, const clm_setup *setup, scope *s);

/* Once the formulas have been read. */
bool data_gather(data *d);
void data_free(data *d);

/* Of a used column. It may be put into `room`. */
const char *data_name(const data *d, size_t column, char room[32]);

/* Says which columns there are, for a message. */
void data_list_columns(const data *d, char *text, size_t size);

/* Fills `order` with the rows, sorted by that column. False if out of memory. */
bool data_sort(const data *d, size_t column, size_t *order);
