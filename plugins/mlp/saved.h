/* Predictions from the weights.csv of an earlier run, which needs no training table. */
#pragma once

#include <clm/plugin.h>

/* The columns of weights.csv: these, then one for each input, then the bias. */
#define WEIGHTS_HEADER "format,unit,offset,output_weight"
enum { WEIGHTS_VERSION = 1 };

typedef struct saved_model saved_model;

/* Follows the options `model` and `predict`. Free the result with free(). A failure gives NULL,
 * and has been reported through `setup`. */
saved_model *saved_load(const clm_setup *setup);

/* Writes predictions.csv. */
void saved_predict(const saved_model *model, clm_sink *sink);
