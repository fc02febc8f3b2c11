/* The rows that the network learns from, is tested on, and predicts for. */
#pragma once

#include <clm/plugin.h>
#include <stdbool.h>

/* Rows in the user's units, each its inputs and then its target. */
typedef struct rows {
    size_t count;
    double *values;
    size_t *origin; /* each row's place among the data rows of its file, from 0 */
} rows;

/* The network sees a column as (value - centre) / scale. */
typedef struct column {
    char *name;
    double centre, scale;
} column;

typedef struct dataset {
    size_t inputs;
    column *columns; /* the inputs, then the target */
    rows train, test;
    rows fresh; /* of the option `predict`, with targets of 0 */
} dataset;

/* From the options. A failure has been reported through `setup`. Call dataset_free either way. */
bool dataset_load(const clm_setup *setup, dataset *data);
void dataset_free(dataset *data);

/* One row, target included, as the network sees it. */
void dataset_scale_row(const dataset *data, const double *row, double *scaled);
