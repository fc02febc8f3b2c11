/* Rows of names. Private to the table reader. */
#pragma once

#include "table/row.h"

/* Makes one cell of each name in the row last read, for a table of that many columns: drops a
 * "Columns:" before them, and where spaces separate, joins the words of "time (s)". */
void heading_tidy(row_reader *r, size_t columns);

size_t heading_count_names(const row_reader *r);

/* True if most of the row is units. */
bool heading_is_units(const row_reader *r);

/* "My data": words of which only the first has a capital. */
bool heading_is_phrase(const row_reader *r);

/* ",0,1,2": what pandas puts above columns that have no names. */
bool heading_is_counting(const row_reader *r);

/* A line such as "Data:  y  x" right above the first row of numbers, as in NIST's files, whose
 * preamble holds numbers too. Else the start of the text. */
row_place heading_find_announced(const char *text);
