/* Works out how a table is laid out, from its first rows. Private to the table reader. */
#pragma once

#include "base/error.h"
#include "table/cell.h"
#include "table/row.h"

typedef struct layout {
    char separator;
    notation style;
    size_t columns;
    row_place header; /* `at` is NULL if there is none */
    bool stacked;     /* a row above the header could be the header too */
    size_t unnamed;   /* columns to the left of the header's first cell */
    row_place body;
} layout;

/* Never passes over a row that may be data: a doubtful one begins the body, where it is refused. */
bool layout_detect(const char *name, const char *text, layout *found, error *err);
