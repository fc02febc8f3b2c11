/* What the best network and the ensemble predict, worked out for one tile of rows at a time. */
#pragma once

#include "dataset.h"
#include "network.h"

/* For one row, in the target's own units. */
typedef struct forecast {
    double best;
    double mean, spread; /* over the ensemble; the spread is the standard deviation */
} forecast;

typedef struct forecaster {
    const dataset *data;
    network net;
    const clm_outcome *outcome;
    predict_kernel *kernel;
    double *scaled; /* a row as the network sees it */
    tiles tile;
    forecast ready[TILE_ROWS];
} forecaster;

/* False if memory ran out. Call forecaster_close either way. */
bool forecaster_open(forecaster *f, const dataset *data, network net, clm_cpu cpu,
                     const clm_outcome *outcome);
void forecaster_close(forecaster *f);

/* Ask for the rows of a set in order, from 0. */
forecast forecast_row(forecaster *f, const rows *set, size_t row);
