/* What the text of a cell means, if it is no number. Private to the table reader. */
#pragma once

#include <stdbool.h>

/* NA, NaN, null, ?, -, #N/A and the like. */
bool word_is_missing(const char *text);

/* The same, less those that may name a category: None and a dash. */
bool word_is_surely_missing(const char *text);

bool word_is_infinite(const char *text);

/* A spreadsheet's error value, such as #N/A or #DIV/0!. */
bool word_begins_with_error(const char *text);

bool word_has_letter(const char *text);

/* kg, m/s, %, or anything in brackets. */
bool word_is_unit(const char *text);

/* A number with more in its cell: 5%, $3, <0.1, 12 kg, 1 234. */
bool word_is_quantity(const char *text);

/* Total, Mean and the like. */
bool word_is_summary(const char *text);

/* The bytes of "Data:", "Columns:" or the like at the start of the text, with the blanks after it;
 * or 0. */
unsigned word_announces_names(const char *text);
