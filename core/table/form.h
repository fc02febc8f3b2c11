/* How a table is laid out. */
#pragma once

#include "table/cell.h"
#include "table/row.h"

/* What the user should be told of a layout. */
typedef enum layout_doubt {
    DOUBT_NONE,
    DOUBT_NUMBERS_AS_HEADER,
    DOUBT_NUMBERS_AS_DATA,
    DOUBT_LOWER_HEADER, /* of two */
    DOUBT_SHORT_HEADER, /* a line of one name too few was taken for R's header */
    DOUBT_SHORT_TITLE   /* such a line was taken for a title */
} layout_doubt;

typedef struct layout {
    char separator;
    notation style;
    size_t columns;
    size_t hashed_width; /* as in row_reader */
    row_place header;    /* `at` is NULL if there is none */
    row_place rival;     /* another row that could be the header, likewise */
    size_t unnamed;      /* columns to the left of the header's first cell */
    row_place body;
    bool wordy; /* it has no numbers at all */
    layout_doubt doubt;
    size_t doubtful_row;
} layout;

/* Opens a reader at the first row of data. */
void layout_open(const layout *form, row_reader *r);
