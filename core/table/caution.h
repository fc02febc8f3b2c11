/* Warnings of what may have been misread. Private to the table reader. */
#pragma once

#include "table/contents.h"

/* What reading the rows has passed over. A row is 0 if there is none. */
typedef struct passed_over {
    size_t comments, first_comment; /* that look like rows of data */
    size_t first_note;              /* under the data */
    size_t unsure_row;              /* from decimals_settle */
} passed_over;

/* Fills the table's warnings. False if memory ran out. */
bool table_caution(table *t, const passed_over *passed);
