/* A table of texts whose columns are named as they turn up, to be written as CSV. */
#pragma once

#include "base/pool.h"

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

/* Columns are written group by group, and within a group in the order in which they turned up. */
enum { SHEET_GROUPS = 8 };

/* Starts as {0}. */
typedef struct sheet {
    struct sheet_column *first[SHEET_GROUPS], *last[SHEET_GROUPS];
    json_t *places; /* from a column's group and name to its place in `columns` */
    struct sheet_column **columns;
    size_t column_count, row_count;
    pool memory;
} sheet;

/* Fills a cell of the row that is being made. A NULL text leaves it empty, but makes the column. */
void sheet_put(sheet *s, int group, const char *name, const char *text);

static inline void sheet_end_row(sheet *s) { s->row_count++; }

/* Leaves out the columns of that group that are the same in all rows. */
void sheet_drop_uniform(sheet *s, int group);
static inline void sheet_drop_group(sheet *s, int group) { s->first[group] = NULL; }

/* Whether a cell in that group begins with the text. */
bool sheet_has_prefix(const sheet *s, int group, const char *prefix);

/* As RFC 4180 says, but with \n between lines. It can be written once. */
void sheet_write(sheet *s, FILE *out);

void sheet_free(sheet *s);
