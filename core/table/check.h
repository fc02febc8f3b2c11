/* Whether a table's columns can be used. A refusal names all their faults, by row and column. */
#pragma once

#include "table/complaints.h"
#include "table/contents.h"

typedef enum gap_rule { GAPS_REFUSED, GAPS_ALLOWED } gap_rule;

/* Fails unless the listed columns hold only numbers. NULL lists the first `count`. */
bool table_check(table *t, size_t count, const size_t *columns, gap_rule gaps, error *err);

/* The same for one column and no gaps. As the caller may go on to others, a refusal also tells what
 * is wrong in every other column of numbers. */
bool table_check_column(table *t, size_t column, error *err);

/* Fails with the misshapen rows, and with what is wrong in the columns of numbers. */
bool table_refuse_shape(table *t, complaints *misshapen, error *err);

/* True if the cell is empty or stands for a missing value. */
bool table_is_gap(table *t, size_t row, size_t column);
