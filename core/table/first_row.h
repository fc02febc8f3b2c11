/* Whether a first row that holds numbers is a header all the same, such as one of years or of
 * wavelengths. Private to the table reader. */
#pragma once

#include "table/form.h"

typedef enum first_row {
    FIRST_ROW_DATA,
    FIRST_ROW_ODD,     /* probably data, but unlike the rest */
    FIRST_ROW_NUMBERS, /* a header, to judge by its numbers alone */
    FIRST_ROW_NAMES    /* a header, with a name or a corner above a column as well */
} first_row;

/* Compares the row at `place` with those below it. */
first_row first_row_judge(const layout *form, row_place place);
