/* The rows that the network learns from, is tested on, and predicts for. */
#pragma once

#include "source.h"

/* Rows in the user's units, each the network's inputs and then its target. */
typedef struct rows {
    size_t count;
    double *values;
    size_t *origin; /* each row's place among the data rows of its file, from 0 */
} rows;

/* The network sees a column as (value - centre) / scale. */
typedef struct column {
    char *name;
    double centre, scale;
    bool is_category; /* 1 in the rows of one category, and else 0 */
} column;

/* Starts as {0}. */
typedef struct dataset {
    size_t variable_count;
    variable *variables;
    char *target_name;
    size_t inputs;
    column *columns; /* the inputs, then the target */
    rows train, test;
    rows fresh; /* of the option `predict`, with targets of 0 */
    source fresh_source;
} dataset;

/* Makes the columns, unscaled, from the variables and the target's name. Here and below, a failure
 * has been reported through `setup`. */
bool dataset_lay_out(const clm_setup *setup, dataset *data);

/* The table's rows, less those that are incomplete or have an unknown category. */
bool dataset_read(const clm_setup *setup, const dataset *data, source *from, bool with_target,
                  rows *read);

/* False if memory ran out. */
bool rows_make(rows *made, size_t count, size_t inputs);

void dataset_free(dataset *data);

/* One row, target included, as the network sees it. */
void dataset_scale_row(const dataset *data, const double *row, double *scaled);
