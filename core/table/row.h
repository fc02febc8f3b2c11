/* Splits text into rows of cells, with libcsv. Private to the table reader. */
#pragma once

#include <csv.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>

typedef struct row_place {
    const char *at;
    size_t number; /* from 1, as a spreadsheet would show it */
} row_place;

typedef struct row_reader {
    row_place next; /* the caller may move it to the start of any row */
    /* If not 0: a line such as "#12,3,4" is no comment if it fills this many columns. */
    size_t hashed_width;

    /* The row last read. */
    row_place place;
    size_t count;   /* cells */
    size_t width;   /* cells up to the last that is not empty */
    bool comment;   /* the line began with #; the cells are what followed */
    bool malformed; /* a quotation mark is never closed; the one cell is the whole line */
    bool exhausted; /* memory ran out, or the row has more cells than a table may */

    char separator;
    struct csv_parser parser;
    bool ended;
    char *text; /* the cells, each with its NUL */
    size_t *starts;
    size_t text_room, starts_room;
} row_reader;

#define ROW_ANY_WIDTH ((size_t)-1)
#define ROW_MAX_CELLS ((size_t)10000000)

/* A separator of ' ' stands for any run of spaces and tabs. */
void row_open(row_reader *r, row_place start, char separator);
void row_close(row_reader *r);

/* False at the end of the text, or when `exhausted`. */
bool row_next(row_reader *r);

/* Makes one cell of the cell at `index` and the one before it, with a space between. */
void row_join(row_reader *r, size_t index);

/* Takes so many bytes off the first cell, and the cell itself if that is all of it. */
void row_skip(row_reader *r, size_t bytes);

static inline const char *next_line(const char *at)
{
    at = strchrnul(at, '\n');
    return at + (*at == '\n');
}

/* Trimmed and unquoted. */
static inline const char *row_cell(const row_reader *r, size_t index)
{
    return r->text + r->starts[index];
}

static inline size_t row_cell_length(const row_reader *r, size_t index)
{
    return r->starts[index + 1] - r->starts[index] - 1;
}
