/* What the first rows of a table look like, and which separator explains them best. Private to the
 * table reader. */
#pragma once

#include "table/cell.h"
#include "table/row.h"

/* The sample is this many lines with a digit: enough to outvote a long title. */
enum { SAMPLE_LINES = 256 };

/* What one row consists of. */
typedef struct shape {
    size_t count, width; /* as in row_reader */
    size_t numbers, number_bytes;
    size_t points, commas; /* numbers that prove a decimal mark */
    bool grouped, quoted;
    double first; /* the number in the first cell, or NaN */
} shape;

typedef struct sample {
    char separator;
    shape typical;
    size_t widest;      /* the greatest width of the rows with the typical count */
    size_t score;       /* bytes read as numbers */
    size_t clean_score; /* the same, in rows of numbers only */
    notation style;
    bool labelled; /* the first column is mostly text */
    bool counted;  /* it is 1, 2, 3, ... */
    bool whole;    /* it has no fraction, and no number below 1 */
    bool exhausted;
} sample;

shape shape_of(const row_reader *r);

const char *sample_end(const char *text);

/* Moves `start` past a line such as "sep=;". */
sample sample_take(row_place *start);
