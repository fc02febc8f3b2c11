/* Splits text into rows of cells, with libcsv. Private to the table reader. */
#pragma once

#include <csv.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct row_place {
    const char *at;
    size_t number; /* from 1, as a spreadsheet would show it */
} row_place;

typedef struct row_reader {
    row_place next; /* the caller may move it to the start of any row */

    /* The row last read. */
    row_place place;
    size_t count;   /* cells */
    size_t width;   /* cells up to the last that is not empty */
    bool comment;   /* the line began with #; the cells are what followed */
    bool malformed; /* a quotation mark is out of place; the one cell is the whole line */
    bool exhausted; /* memory ran out, or the row has more cells than a table may */

    char separator;
    struct csv_parser parser;
    bool ended;
    char *text; /* the cells, each with its NUL */
    size_t *starts;
    size_t text_room, starts_room;
} row_reader;

/* A separator of ' ' stands for any run of spaces and tabs. */
void row_open(row_reader *r, row_place start, char separator);
void row_close(row_reader *r);

/* False at the end of the text, or when `exhausted`. */
bool row_next(row_reader *r);

/* Trimmed and unquoted. */
static inline const char *row_cell(const row_reader *r, size_t index)
{
    return r->text + r->starts[index];
}

static inline size_t row_cell_length(const row_reader *r, size_t index)
{
    return r->starts[index + 1] - r->starts[index] - 1;
}
