/* What a trained network adds to a result: its errors, its weights and its predictions. */
#pragma once

#include "dataset.h"
#include "network.h"

#define PREDICTIONS_FILE "predictions.csv"

typedef struct errors {
    double train, test; /* root mean squares */
    size_t predicted;   /* rows written */
} errors;

/* A dataset with no training rows is that of a saved network. */
errors results_write(const dataset *data, network net, clm_cpu cpu, const clm_outcome *outcome,
                     clm_sink *sink);

void results_headline(const dataset *data, errors found, char *text, size_t size);
